#pragma once

#include <vector>

#include "core/api/experiments.hpp"
#include "ui/analyse/experiment_view.hpp"
#include "ui/analyse/lineup.hpp"

namespace joinscope {

/// What the indexes cost, and when they have paid for themselves.
class OfflineView : public ExperimentView {
 public:
  OfflineView(AppState& state, Lineup& lineup);

  [[nodiscard]] bool uses_lineup() const override { return true; }
  [[nodiscard]] QString hint() const override {
    return tr("Click where a method crosses the exact join to load it.");
  }

 private:
  void start() override;
  void stop() override;
  void forget() override;
  [[nodiscard]] bool busy() const override { return index_job_.running() || timing_job_.running(); }
  void draw() override;
  void start_timing(std::size_t rebuilds);
  void draw_indexes();
  void draw_break_even();

  Lineup& lineup_;
  ChartCard& time_card_;
  ChartCard& size_card_;
  ChartCard& break_even_card_;

  bool indexed_ = false;
  OfflineCost cost_;
  /// What `cost_` is measured for, and whether all of that is.
  std::vector<RunSpec> specs_;
  bool complete_ = false;
  Job index_job_;
  Job timing_job_;
};

}  // namespace joinscope
