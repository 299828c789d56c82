#pragma once

#include "ui/analyse/timed_view.hpp"

namespace joinscope {

/// One half of the data joined with more and more of the other half.
class EquiSizeView : public TimedView {
 public:
  EquiSizeView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  void draw_runs(const std::vector<SweepRun>& runs) override;
  [[nodiscard]] std::optional<QString> objection() const override;

  ChartCard& time_;
  ChartCard& recall_;
};

}  // namespace joinscope
