#pragma once

#include "ui/analyse/timed_view.hpp"

namespace joinscope {

/// A graph that is learned for the queries, against plain NSG and the merged index.
class OodIndexView : public TimedView {
 public:
  OodIndexView(AppState& state, RunBook& book, Lineup& lineup);

  [[nodiscard]] bool uses_lineup() const override { return false; }

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  void draw_runs(const std::vector<SweepRun>& runs) override;
  [[nodiscard]] std::optional<QString> objection() const override;
  [[nodiscard]] Method curve_config(Method config) const override;
  [[nodiscard]] QString curve_name(const SweepRun& run) const override;
  void load(const SweepRun& run) override;
  void draw_cost(ChartCard& card, const std::vector<SweepRun>& runs, CostAxis axis);

  ChartCard& distances_;
  ChartCard& time_;
};

}  // namespace joinscope
