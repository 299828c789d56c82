#include "ui/analyse/scaling_view.hpp"

#include <algorithm>

namespace joinscope {
namespace {

double data_rows_of(const SweepRun& run) {
  return static_cast<double>(run.data_rows);
}

/// How each curve's cost grows from the smallest sample to the largest.
QString growth_text(const std::vector<SweepRun>& runs, CostAxis axis) {
  const std::size_t fewest = runs.front().data_rows;
  const std::size_t most = runs.back().data_rows;
  QStringList growths;
  for (const SweepRun& small : runs) {
    for (const SweepRun& large : runs) {
      if (small.data_rows != fewest || large.data_rows != most || cost_of(small, axis) == 0)
        continue;
      if (curve_title(small) != curve_title(large)) continue;
      const double growth = cost_of(large, axis) / cost_of(small, axis);
      growths
          << QString("%1\u00A0×%2").arg(curve_title(small), format_value(growth, Unit::kPlain, 2));
    }
  }
  if (fewest == most) return QObject::tr("Each sample gets indexes of its own.");
  const double grown = data_rows_of(runs.back()) / data_rows_of(runs.front());
  return QObject::tr("With %1 times the data: %2.")
      .arg(format_value(grown, Unit::kPlain, 2), growths.join(", "));
}

}  // namespace

ScalingView::ScalingView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "scaling", tr("Scaling"),
                tr("How does the cost grow with the data?")),
      time_(add_run_card("scaling-time", tr("Time"), 0, 0)),
      distances_(add_run_card("scaling-distances", tr("Distance computations"), 0, 1)) {}

std::vector<RunRequest> ScalingView::requests() const {
  constexpr double kFewestRows = 4;
  const auto rows = static_cast<double>(state_.workload().data->rows());
  std::vector<RunRequest> all;
  for (const double share : {1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1.0}) {
    if (share < 1 && share * rows < kFewestRows) continue;
    for (const RunSpec& spec : lineup_.contenders()) all.push_back({spec, false, {share}});
  }
  return all;
}

void ScalingView::draw_runs(const std::vector<SweepRun>& runs) {
  const ChartAxis rows{tr("Data rows"), Unit::kCount, true};
  Chart time{rows, time_axis()};
  add_curves(
      time, runs, [](const SweepRun& run) { return time_point(data_rows_of(run), run); },
      data_rows_of);
  time_.present(std::move(time), growth_text(runs, CostAxis::kTime));

  Chart distances{rows, distances_axis()};
  add_curves(
      distances, runs,
      [](const SweepRun& run) {
        return ChartPoint{data_rows_of(run), run.distances_per_query()};
      },
      data_rows_of);
  distances_.present(std::move(distances), growth_text(runs, CostAxis::kDistances));
}

}  // namespace joinscope
