#pragma once

#include "ui/analyse/timed_view.hpp"

class QLineEdit;

namespace joinscope {

/// Time, recall, join size and the work-sharing cache across thresholds.
class ThresholdsView : public TimedView {
 public:
  ThresholdsView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  [[nodiscard]] QString pin_detail() const override { return {}; }
  [[nodiscard]] std::optional<QString> objection() const override { return needs_threshold(); }
  void draw_runs(const std::vector<SweepRun>& runs) override;
  Chart curves(const std::vector<SweepRun>& runs, ChartAxis y, const Placing& place);
  void read_thresholds();

  QLineEdit* field_;
  /// Empty to follow the advice.
  std::vector<double> typed_;
  ChartCard& time_;
  ChartCard& recall_;
  ChartCard& size_;
  ChartCard& cache_;
};

}  // namespace joinscope
