#include "ui/widgets/distance_chart.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ui/render/theme.hpp"
#include "ui/widgets/trace_layer.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostPlottedDistances = 3000;

Role plotted_role(const Trace& trace, const TraceEvent& event) {
  if (event.flag) return Role::kMatch;
  if (event.phase == Phase::kSeed || (trace.is_nearest() && event.phase == Phase::kDescent))
    return Role::kSeed;
  return trace.roles.is_data(event.node) ? Role::kOutOfRange : Role::kQueryNode;
}

/// Of a role with too many distances, every so many; the name says so.
ChartSeries role_series(Role role, const std::vector<std::size_t>& steps, const Trace& trace) {
  const std::size_t stride = 1 + steps.size() / kMostPlottedDistances;
  ChartSeries series{role == Role::kMatch ? tr("In range") : role_title(trace, role), Mark::kPoints,
                     theme().style(role)};
  if (trace.is_nearest() && role == Role::kSeed) series.name = tr("Entry and upper layers");
  if (stride > 1) series.name += tr(" (1 in %1)").arg(stride);
  series.marker_size = (role == Role::kSeed ? 9 : 6) * (trace.events.size() > 1500 ? 0.65 : 1);
  for (std::size_t i = 0; i < steps.size(); i += stride) {
    series.points.push_back({static_cast<double>(steps[i]), trace.events[steps[i]].distance});
  }
  return series;
}

}  // namespace

Chart distance_axes(double threshold) {
  return {
      .x = {.title = tr("Step"), .unit = Unit::kCount, .low = 0},
      .y = {.title = tr("Distance"), .low = threshold, .high = threshold},
      .rules = {{Qt::Horizontal, threshold, tr("threshold"), theme().style(Role::kMatch).colour}},
      .empty_text = tr("This query computes no distance.")};
}

ChartSeries best_so_far(const Trace& trace, const QString& name, const Style& style) {
  ChartSeries series{name, Mark::kCurve, style};
  auto& points = series.points;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind != EventKind::kDistance || !trace.roles.is_data(event.node)) continue;
    if (event.node == trace.roles.query_node(trace.query)) continue;
    if (!points.empty() && event.distance >= points.back().y) continue;
    if (!points.empty()) points.push_back({static_cast<double>(step), points.back().y});
    points.push_back({static_cast<double>(step), event.distance});
  }
  if (!points.empty()) {
    points.push_back({static_cast<double>(trace.events.size() - 1), points.back().y});
  }
  return series;
}

DistanceChart::DistanceChart(PlayHead& head) : head_(head) {
  setAccessibleName(tr("Distance against step"));
  set_compact(true);
  connect(&head, &PlayHead::moved, this, [this] {
    if (head_.run() != run_) plot();
    set_play_head(run_ ? std::optional(static_cast<double>(head_.step())) : std::nullopt);
  });
  connect(this, &ChartView::scrubbed, &head, [&head](double step) {
    head.go_to(static_cast<std::size_t>(std::round(std::max(step, 0.0))));
  });
  connect(&theme(), &Theme::changed, this, &DistanceChart::plot);
  plot();
}

void DistanceChart::plot() {
  run_ = head_.run();
  if (!run_) {
    set_chart({.empty_text = tr("The query's distances will show here, step by step.")});
    return;
  }
  const Trace& trace = run_->trace();
  std::map<Role, std::vector<std::size_t>> steps;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    // A row that meets itself at 0 would squeeze all others to the top.
    if (event.kind == EventKind::kDistance && event.node != trace.roles.query_node(trace.query))
      steps[plotted_role(trace, event)].push_back(step);
  }
  Chart chart = distance_axes(trace.threshold);
  // As a series it is named in the legend, where the play head cannot fade its name.
  chart.rules.clear();
  const auto end = static_cast<double>(head_.last_step());
  ChartSeries threshold{tr("Threshold"),
                        Mark::kCurve,
                        theme().style(Role::kMatch),
                        {{0, trace.threshold}, {end, trace.threshold}}};
  if (trace.is_nearest()) {
    threshold.name = tr("%1 nearest so far").arg(to_qt(ordinal(trace.question.k())));
    threshold.points.clear();
    threshold.stepped = true;
    for (const auto& [step, kth] : kth_distances(trace))
      threshold.points.push_back({static_cast<double>(step), kth});
    if (!threshold.points.empty()) threshold.points.push_back({end, threshold.points.back().y});
  }
  threshold.line_width = trace.is_nearest() ? 2 : 1.2;
  threshold.dashed = !trace.is_nearest();
  threshold.hoverable = false;
  for (const Role role : {Role::kOutOfRange, Role::kQueryNode, Role::kSeed, Role::kMatch}) {
    if (steps.contains(role)) chart.series.push_back(role_series(role, steps[role], trace));
  }
  chart.series.push_back(best_so_far(trace, tr("Best so far"), theme().style(Role::kGreedy)));
  chart.series.push_back(std::move(threshold));
  set_chart(std::move(chart));
}

}  // namespace joinscope
