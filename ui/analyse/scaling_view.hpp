#pragma once

#include "ui/analyse/timed_view.hpp"

namespace joinscope {

/// The join on growing samples of the data.
class ScalingView : public TimedView {
 public:
  ScalingView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  void draw_runs(const std::vector<SweepRun>& runs) override;

  ChartCard& time_;
  ChartCard& distances_;
};

}  // namespace joinscope
