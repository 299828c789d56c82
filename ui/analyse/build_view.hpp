#pragma once

#include "ui/analyse/timed_view.hpp"

class QComboBox;

namespace joinscope {

/// The methods on graphs that are built with other values of one setting.
class BuildView : public TimedView {
 public:
  BuildView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  void draw_runs(const std::vector<SweepRun>& runs) override;
  void load(const SweepRun& run) override;
  /// The degree or the beam of the kind of graph that is in use.
  [[nodiscard]] const Option<IndexOptions>& swept() const;

  QComboBox* setting_;
  ChartCard& recall_;
  ChartCard& distances_;
};

}  // namespace joinscope
