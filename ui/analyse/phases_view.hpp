#pragma once

#include "ui/analyse/timed_view.hpp"

namespace joinscope {

/// Where the time goes: the greedy phase, the expansion and the rest.
class PhasesView : public TimedView {
 public:
  PhasesView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  [[nodiscard]] std::optional<QString> objection() const override { return needs_threshold(); }
  void draw_runs(const std::vector<SweepRun>& runs) override;
  void draw_bars(std::vector<SweepRun> runs);
  void draw_shares(const std::vector<SweepRun>& runs);

  ChartCard& bars_;
  ChartCard& shares_;
};

}  // namespace joinscope
