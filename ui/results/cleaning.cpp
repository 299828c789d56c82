#include "ui/results/cleaning.hpp"

#include <algorithm>

#include "ui/widgets/rows.hpp"

namespace joinscope {

Cleaning::Cleaning(AppState& state, QObject* parent)
    : QObject(parent),
      state_(state),
      outcome_(
          state.jobs(), tr("Sorting out the duplicates"), [this] { follow_join(); },
          JobKind::kForeground) {
  connect(&state, &AppState::project_changed, this, [this] { outcome_.clear(); });
  state.follow(this, &Cleaning::follow_join,
               {&AppState::join_changed, &AppState::workspace_changed, &AppState::verdicts_changed,
                &AppState::project_changed});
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
  outcome_.get_if(
      joined && !joined->question.is_nearest() && state_.workspace() == Workspace::kResults,
      std::tuple(joined, state_.project(), rule()),
      [joined, document = state_.bare_document(), keep = rule()](const Progress& progress) {
        return run(document, task::Dedup{keep}, &joined->outcome, {}, progress);
      });
  emit changed();
}

}  // namespace joinscope
