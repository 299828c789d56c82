#include "ui/sets/statistics_charts.hpp"

#include <algorithm>
#include <cmath>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

Chart chart_over_thresholds(ChartAxis y, double threshold) {
  return {.x = {.title = QObject::tr("Threshold"), .low = threshold, .high = threshold},
          .y = std::move(y),
          .rules = {{Qt::Vertical, threshold, format_value(threshold, Unit::kPlain, 4),
                     theme().style(Role::kMatch).colour, true}}};
}

ChartSeries statistics_series(const QString& name, bool modelled) {
  const Colours& colours = theme().colours();
  return {.name = name,
          .mark = Mark::kCurve,
          .style = {modelled ? colours.warning : colours.accent},
          .line_width = 2.2,
          .dashed = modelled};
}

}  // namespace

std::vector<CurvePoint> statistics_curve(const NnMapStatistics& statistics) {
  constexpr int kSteps = 80;
  const double low = statistics.threshold_for(0.5);
  const double high = statistics.threshold_for(300 * static_cast<double>(statistics.queries()));
  std::vector<double> thresholds;
  for (int step = 0; step <= kSteps; ++step) {
    thresholds.push_back(std::lerp(low, high, static_cast<double>(step) / kSteps));
  }
  const double head_end = statistics.head_end();
  if (head_end > low && head_end < high) thresholds.push_back(head_end);
  std::ranges::sort(thresholds);
  std::vector<CurvePoint> curve;
  curve.reserve(thresholds.size());
  for (const double threshold : thresholds) curve.push_back({threshold, statistics.at(threshold)});
  return curve;
}

Chart matched_queries_chart(const NnMapStatistics& statistics, const std::vector<CurvePoint>& curve,
                            double threshold) {
  Chart chart = chart_over_thresholds(
      {.title = QObject::tr("Queries with a match"), .unit = Unit::kCount, .low = 0}, threshold);
  const bool partial = statistics.covered() < statistics.queries();
  ChartSeries series =
      statistics_series(partial                  ? QObject::tr("Scaled up from the covered queries")
                        : statistics.map().exact ? QObject::tr("Exact at every threshold")
                                                 : QObject::tr("Counted in the map"),
                        partial);
  for (const auto& [at, estimate] : curve) series.points.push_back({at, estimate.matched_queries});
  chart.series = {series};
  return chart;
}

Chart join_size_chart(const NnMapStatistics& statistics, const std::vector<CurvePoint>& curve,
                      double threshold) {
  Chart chart = chart_over_thresholds(
      {.title = QObject::tr("Pairs"), .unit = Unit::kCount, .log = true}, threshold);
  ChartSeries head =
      statistics_series(statistics.map().exact ? QObject::tr("Exact head: pairs in the map")
                                               : QObject::tr("Head: pairs in the map"),
                        false);
  ChartSeries tail = statistics_series(QObject::tr("With the modelled tail"), true);
  for (const auto& [at, estimate] : curve) {
    head.points.push_back({at, estimate.counted_pairs});
    if (estimate.modelled_pairs > 0 || at >= statistics.head_end()) {
      tail.points.push_back({at, estimate.pairs()});
    }
  }
  chart.series = {tail, head};
  return chart;
}

}  // namespace joinscope
