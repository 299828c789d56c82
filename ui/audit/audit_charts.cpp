#include "ui/audit/audit_charts.hpp"

#include <algorithm>
#include <cmath>

#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

Chart recall_frame(const QString& width, std::size_t k, double target, TruthSource truth) {
  const QString recall = (truth == TruthSource::kDecoded ? tr("Recall of the top %1, by the codes")
                                                         : tr("Recall of the top %1"))
                             .arg(k);
  Chart chart{{width, Unit::kCount, true},
              {.title = recall, .unit = Unit::kShare, .low = std::min(target, 0.99), .high = 1}};
  chart.rules = {{Qt::Horizontal, target, tr("target %1").arg(format_percent(target)),
                  theme().colours().muted}};
  return chart;
}

ChartSeries recall_curve(const QString& name, const QString& width,
                         const std::vector<RecallPoint>& curve, const Style& style) {
  ChartSeries line{name, Mark::kLine, style, {}, 7, 2};
  for (const RecallPoint& point : curve) {
    QString tip =
        tr("%1 %2\nRecall %3").arg(width, format_count(point.width), format_percent(point.recall));
    if (point.distances > 0) tip += tr("\n%1 distances a query").arg(format_count(point.distances));
    line.points.push_back({static_cast<double>(point.width), point.recall, tip});
  }
  return line;
}

/// Or the target's label, which stands at the right end, would cover the curve's last point.
void leave_room_for_label(Chart& chart) {
  for (const ChartSeries& curve : chart.series) {
    if (curve.points.empty()) continue;
    const double last = curve.points.back().x;
    chart.x.high =
        std::max(chart.x.high.value_or(0), last * std::pow(last / curve.points.front().x, 0.12));
  }
}

/// Circles the point of `curve` at this ef or nprobe.
void mark_setting(Chart& chart, const ChartSeries& curve, std::size_t width, const QString& name,
                  const Style& style) {
  const auto point = std::ranges::find(curve.points, static_cast<double>(width), &ChartPoint::x);
  if (point == curve.points.end()) return;
  ChartSeries mark{tr("%1: %2 %3").arg(name, chart.x.title, format_count(width)),
                   Mark::kPoints,
                   style,
                   {*point},
                   style.marker == Marker::kRing ? 20.0 : 14.0};
  mark.points.front().label = format_percent(point->y);
  chart.series.push_back(std::move(mark));
}

}  // namespace

Chart audit_chart(const Audit& audit) {
  const Colours& colours = theme().colours();
  const QString width = to_qt(width_name(audit.config));
  Chart chart = recall_frame(width, audit.k, audit.target, audit.truth);
  ChartSeries curve = recall_curve(tr("Recall"), width, audit.curve, {colours.accent});
  for (ChartPoint& point : curve.points) point.id = static_cast<std::size_t>(point.x);
  chart.series.push_back(curve);
  leave_room_for_label(chart);
  mark_setting(chart, curve, audit.width, tr("In use"),
               {audit.recall < audit.target ? colours.danger : colours.text, Marker::kRing});
  if (audit.least_width && audit.least_width != audit.width && audit.not_replayed.empty()) {
    mark_setting(chart, curve, *audit.least_width, tr("Enough"),
                 {theme().style(Role::kMatch).colour, Marker::kDiamond});
  }
  if (audit.ceiling && *audit.ceiling < audit.target && !curve.points.empty()) {
    chart.series.push_back({.name = tr("The most that the codes allow"),
                            .mark = Mark::kCurve,
                            .style = {colours.warning},
                            .points = {{curve.points.front().x, *audit.ceiling},
                                       {curve.points.back().x, *audit.ceiling}},
                            .dashed = true,
                            .hoverable = false});
  }
  return chart;
}

Chart repair_chart(const Repair& repair) {
  const Colours& colours = theme().colours();
  const QString width = to_qt(repair.width_name);
  Chart chart = recall_frame(width, repair.k, repair.target, repair.truth);
  if (repair.before) {
    chart.series.push_back(
        recall_curve(tr("Before"), width, repair.before->curve, {colours.muted, Marker::kSquare}));
    chart.series.back().dashed = true;
  }
  std::vector<RecallPoint> points = repair.after.curve;
  if (const auto& tuned = repair.tuned; tuned && !points.empty()) {
    const auto place = std::ranges::lower_bound(points, tuned->width, {}, &RecallPoint::width);
    // One that re-ranks more rows lies on a curve of its own.
    if (tuned->index == repair.after.index &&
        (place == points.end() || place->width != tuned->width))
      points.insert(place, {tuned->width, tuned->recall, tuned->distances});
  }
  const ChartSeries after =
      recall_curve(repair.before ? tr("After") : tr("New"), width, points, {colours.accent});
  chart.series.push_back(after);
  leave_room_for_label(chart);
  mark_setting(chart, after, repair.after.width, tr("In use"), {colours.text, Marker::kRing});
  const auto enough =
      std::ranges::find(points, repair.tuned ? repair.tuned->width : 0, &RecallPoint::width);
  if (enough != points.end() && enough->recall >= repair.target) {
    mark_setting(chart, after, enough->width, tr("Enough"),
                 {theme().style(Role::kMatch).colour, Marker::kDiamond});
  }
  return chart;
}

}  // namespace joinscope
