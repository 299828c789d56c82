#include "ui/results/cleaning.hpp"

#include <algorithm>

#include "ui/widgets/rows.hpp"

namespace joinscope {

Cleaning::Cleaning(AppState& state, QObject* parent)
    : QObject(parent),
      state_(state),
      job_(state.jobs(), tr("Sorting out the duplicates"), JobKind::kForeground) {
  connect(&state.join(), &WholeJoin::changed, this, &Cleaning::follow_join);
  connect(&state, &AppState::workspace_changed, this, &Cleaning::follow_join);
  connect(&state, &AppState::verdicts_changed, this, &Cleaning::outdate);
  connect(&state, &AppState::project_changed, this, [this] {
    cleaned_.reset();
    outdate();
  });
  state.add_section(
      this, "results",
      [this] {
        return Section{{{"keep", kKeepRuleNames.at(static_cast<std::size_t>(rule_))}}};
      },
      [this](const Section& saved) {
        const auto* name = std::ranges::find(kKeepRuleNames, saved.values["keep"].toString());
        set_rule(name == kKeepRuleNames.end()
                     ? KeepRule::kFirst
                     : static_cast<KeepRule>(name - kKeepRuleNames.begin()));
      },
      Holds::kWork);
}

bool Cleaning::can_follow(KeepRule rule) const {
  return rule != KeepRule::kLongest ||
         (state_.project() && !state_.workload().data->names().empty());
}

void Cleaning::set_rule(KeepRule rule) {
  if (std::exchange(rule_, rule) == rule) return;
  outdate();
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

void Cleaning::outdate() {
  job_.cancel();
  run_.reset();
  current_ = false;
  follow_join();
  emit changed();
}

void Cleaning::follow_join() {
  const JoinRunPtr run = state_.join().current() ? state_.join().run() : nullptr;
  if (!run && run_) return outdate();
  if (run == run_ || state_.workspace() != Workspace::kResults) return;
  run_ = run;
  job_.start(
      [run, options =
                dedup_options(*state_.project(), state_.spec(), rule())](const Progress& progress) {
        Cleaned cleaned{findings_of(run->inputs.workload, run->result.pairs,
                                    run->question.threshold(), options, progress)};
        RowMask dropped;
        for (const Fate& fate : cleaned.findings.fates)
          dropped.push_back(fate.listed && !fate.keep);
        cleaned.dropped = std::make_shared<const RowMask>(std::move(dropped));
        return std::make_shared<const Cleaned>(std::move(cleaned));
      },
      [this](CleanedPtr cleaned) {
        cleaned_ = std::move(cleaned);
        current_ = true;
        emit changed();
      });
}

}  // namespace joinscope
