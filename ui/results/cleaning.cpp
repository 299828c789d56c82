#include "ui/results/cleaning.hpp"

#include <algorithm>

#include "ui/widgets/rows.hpp"

namespace joinscope {

Conditions HeldOut::conditions() const {
  const QString name = QString(column).replace('"', "\"\"");
  const QString text = QString(value).replace('\'', "''");
  return {.where = QString("query.\"%1\" = '%2' and data.\"%1\" is distinct from '%2'")
                       .arg(name, text)
                       .toStdString()};
}

Cleaning::Cleaning(AppState& state, QObject* parent)
    : QObject(parent),
      state_(state),
      cleaned_(
          state.jobs(), tr("Sorting out the duplicates"), [this] { follow_join(); },
          JobKind::kForeground),
      matched_(
          state.jobs(), tr("Matching the tables"), [this] { follow_join(); }, JobKind::kForeground),
      suspected_(
          state.jobs(), tr("Looking for suspect rows"), [this] { follow_join(); },
          JobKind::kForeground) {
  connect(&state, &AppState::project_changed, this, [this] {
    for (Derived<Outcome>* each : {&cleaned_, &matched_, &suspected_}) each->clear();
  });
  state.follow(this, &Cleaning::follow_join,
               {&AppState::join_changed, &AppState::workspace_changed, &AppState::verdicts_changed,
                &AppState::project_changed});
  state.add_section(
      this, "results",
      [this] {
        return Section{{{"keep", kKeepRuleNames.at(static_cast<std::size_t>(rule_))},
                        {"keep_by", keep_by_},
                        {"many", match_.many}}};
      },
      [this](const Section& section) {
        const auto* name = std::ranges::find(kKeepRuleNames, section.values["keep"].toString());
        match_ = {.many = section.values["many"].toBool()};
        set_rule(name == kKeepRuleNames.end()
                     ? KeepRule::kFirst
                     : static_cast<KeepRule>(name - kKeepRuleNames.begin()),
                 section.values["keep_by"].toString());
      },
      Holds::kWork);
  state.add_section(
      this, "results/question", [this] { return saved(); },
      [this](const Section& section) { restore(section); });
}

Section Cleaning::saved() const {
  return {{{"matching", wants_matching_},
           {"suspects", wants_suspects_},
           {"column", held_out_.column},
           {"value", held_out_.value}}};
}

void Cleaning::restore(const Section& section) {
  // Whoever opens two tables of texts most likely wants them matched.
  const bool of_texts = state_.project() && state_.workload().data->info().text.encoder;
  wants_matching_ = section.values["matching"].toBool(of_texts);
  wants_suspects_ = section.values["suspects"].toBool();
  held_out_ = {section.values["column"].toString(), section.values["value"].toString()};
  follow_join();
}

Topic Cleaning::topic() const {
  if (!state_.project()) return Topic::kDuplicates;
  if (!state_.workload().self_join()) return wants_matching_ ? Topic::kMatching : Topic::kNewBatch;
  if (state_.spec().conditions == held_out_.conditions()) return Topic::kLeakage;
  return wants_suspects_ ? Topic::kSuspects : Topic::kDuplicates;
}

void Cleaning::set_topic(Topic next) {
  JoinSpec spec = state_.spec();
  if (topic() == Topic::kLeakage) spec.conditions = {};
  const SetId data = spec.sides.data;
  const SetId last = state_.catalog().sets.size() - 1;
  if (next == Topic::kNewBatch || next == Topic::kMatching) {
    wants_matching_ = next == Topic::kMatching;
    if (state_.workload().self_join()) spec = spec.between({data == last ? 0 : last, data});
  } else {
    wants_suspects_ = next == Topic::kSuspects;
    spec = spec.between({data, data});
  }
  state_.ask(spec, tr("Asked another question."));
  follow_join();
}

void Cleaning::hold_out(const HeldOut& rows) {
  held_out_ = rows;
  JoinSpec spec = state_.spec().between({state_.spec().sides.data, state_.spec().sides.data});
  spec.conditions = rows.conditions();
  state_.ask(spec,
             tr("Asked which rows with %1 “%2” match the others.").arg(rows.column, rows.value));
  follow_join();
}

const Derived<Outcome>& Cleaning::answer() const {
  return has_threshold() ? cleaned_ : topic() == Topic::kMatching ? matched_ : suspected_;
}

bool Cleaning::can_follow(KeepRule rule) const {
  return rule != KeepRule::kLongest ||
         (state_.project() && !state_.workload().data->names().empty());
}

void Cleaning::set_rule(KeepRule rule, const QString& column) {
  rule_ = rule;
  keep_by_ = column;
  follow_change();
}

task::Dedup Cleaning::dedup_task() const {
  const std::string name =
      (keep_by_.endsWith(":min") ? keep_by_.chopped(4) : keep_by_).toStdString();
  const bool applies = state_.project() && state_.workload().self_join() &&
                       state_.workload().data->columns().find(name) != nullptr;
  return {.keep = rule(), .keep_by = applies ? keep_by_.toStdString() : ""};
}

void Cleaning::set_match_task(task::Match match) {
  match_ = std::move(match);
  follow_change();
}

void Cleaning::follow_change() {
  follow_join();
  emit state_.work_changed();
}

std::optional<bool> Cleaning::verdict_on(RowId query, RowId row) const {
  if (!state_.project()) return std::nullopt;
  const auto involves = [&](const Verdict& given) {
    return given.query == query || given.row == query;
  };
  if (std::ranges::none_of(state_.catalog().verdicts, involves)) return std::nullopt;
  const bool either_way = state_.workload().self_join();
  for (const Verdict& given : state_.catalog().verdicts_on(state_.spec().sides)) {
    if ((given.query == query && given.row == row) ||
        (either_way && given.query == row && given.row == query))
      return given.yes;
  }
  return std::nullopt;
}

void Cleaning::mark(const RowPair& pair, bool same) {
  if (verdict_on(pair.query, pair.row) == same)
    return state_.judge({pair.query, pair.row}, tr("Took back a mark."));
  state_.judge({pair.query, pair.row, same},
               same ? tr("Marked a pair as the same.") : tr("Marked a pair as different."));
}

void Cleaning::set_kept(RowId query, bool keep) {
  const QString row = row_phrase(state_.workload(), query_ref(state_.workload(), query));
  if (verdict_on(query, kNoRow) == !keep)
    return state_.judge({query}, tr("Left %1 to the rule.").arg(row));
  state_.judge({query, kNoRow, keep},
               (keep ? tr("Kept %1 by hand.") : tr("Dropped %1 by hand.")).arg(row));
}

void Cleaning::follow_join() {
  const JoinRunPtr joined = state_.join().current_run();
  const bool showing = state_.project() && state_.workspace() == Workspace::kResults;
  const Document document = state_.bare_document();
  const task::Dedup dedup = dedup_task();
  cleaned_.get_if(showing && has_threshold() && joined && !joined->question.is_nearest(),
                  std::tuple(joined, state_.project(), dedup.keep, dedup.keep_by),
                  [=](const Progress& progress) {
                    return run(document, dedup, &joined->outcome, {}, progress);
                  });
  // A file of known matches that cannot be read has been reported, and is not asked for again.
  if (!matched_.error().isEmpty()) match_.truth.clear();
  const JoinSpec& spec = state_.spec();
  const std::tuple sides(spec.sides, spec.query_filter, spec.data_filter, spec.conditions);
  matched_.get_if(showing && topic() == Topic::kMatching,
                  std::tuple(state_.project(), sides, match_.many, match_.truth),
                  [document, match = match_, earlier = matched_.last()](const Progress& progress) {
                    return run(document, match, earlier.get(), {}, progress);
                  });
  suspected_.get_if(showing && topic() == Topic::kSuspects, std::pair(state_.key().first, sides),
                    [=](const Progress& progress) {
                      return run(document, task::Suspects(), nullptr, {}, progress);
                    });
  emit changed();
}

}  // namespace joinscope
