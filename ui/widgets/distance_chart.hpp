#pragma once

#include "ui/render/chart_view.hpp"
#include "ui/state/play_head.hpp"

namespace joinscope {

/// The axes of distance against step, with the threshold as a line.
Chart distance_axes(double threshold);

/// The distance of the nearest data point so far, as a staircase over all steps.
ChartSeries best_so_far(const Trace& trace, const QString& name, const Style& style);

/// Every distance of a play head's run against its step. Dragging in it scrubs.
class DistanceChart : public ChartView {
 public:
  explicit DistanceChart(PlayHead& head);

 private:
  void plot();

  PlayHead& head_;
  QueryRunPtr run_;
};

}  // namespace joinscope
