#pragma once

#include "ui/analyse/timed_view.hpp"

namespace joinscope {

/// The same joins with the data asking, across thresholds.
class SwapView : public TimedView {
 public:
  SwapView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  void draw_runs(const std::vector<SweepRun>& runs) override;
  [[nodiscard]] std::optional<QString> objection() const override;
  [[nodiscard]] QString pin_detail() const override { return {}; }
  void load(const SweepRun& run) override;
  /// The cost as asked over the cost when swapped.
  void draw_gain(ChartCard& card, const std::vector<SweepRun>& runs, CostAxis axis);

  ChartCard& time_;
  ChartCard& distances_;
  ChartCard& recall_;
};

}  // namespace joinscope
