#include "ui/render/chart_layout.hpp"

#include <QFontMetricsF>
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/support/round_numbers.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

double warped(double value, bool log) {
  return log ? std::log10(value) : value;
}

double unwarped(double value, bool log) {
  return log ? std::pow(10.0, value) : value;
}

/// What an axis has to show, in warped values.
Extent reach_of(const Chart& chart, const ChartLayout& layout, Qt::Orientation along) {
  const bool on_x = along == Qt::Horizontal;
  const ChartAxis& axis = on_x ? chart.x : chart.y;
  Extent reach{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
  const auto take = [&](double value) {
    const double place = warped(value, axis.log);
    if (std::isfinite(place)) reach = {std::min(reach.low, place), std::max(reach.high, place)};
  };
  for (const ChartSeries& series : chart.series) {
    if (!layout.shows(series)) continue;
    for (const ChartPoint& point : series.points) {
      const double value = on_x ? point.x : point.y;
      if (const auto& extent = on_x ? point.x_extent : point.y_extent) {
        take(extent->low);
        take(extent->high);
        continue;
      }
      take(value);
      if (series.mark == Mark::kBars) take(axis.log ? value / 2 : 0);
    }
  }
  for (const ChartRule& rule : chart.rules) {
    if (rule.orientation != along) take(rule.value);
  }
  if (axis.low) take(*axis.low);
  if (axis.high) take(*axis.high);
  return reach.low <= reach.high ? reach : Extent{0, 1};
}

ChartScale fitted_scale(const Chart& chart, const ChartLayout& layout, Qt::Orientation along) {
  const ChartAxis& axis = along == Qt::Horizontal ? chart.x : chart.y;
  if (!axis.categories.isEmpty()) {
    const double last = static_cast<double>(axis.categories.size()) - 0.5;
    return {along == Qt::Horizontal ? Extent{-0.5, last} : Extent{last, -0.5}};
  }
  auto [low, high] = reach_of(chart, layout, along);
  const bool grounded = low == 0 && !axis.log && axis.unit != Unit::kShare;
  if (high - low <= std::abs(high) * 1e-9) {
    const double slack = axis.log ? 0.3 : (high == 0 ? 1 : std::abs(high) * 0.05);
    low -= grounded ? 0 : slack;
    high += slack;
  }
  const double margin = (high - low) * (along == Qt::Horizontal ? 0.035 : 0.06);
  return {{unwarped(low - (grounded ? 0 : margin), axis.log), unwarped(high + margin, axis.log)},
          axis.log};
}

/// Powers of ten, with 2 and 5 between them if there is room, or only some if there is not.
std::vector<double> log_ticks(const Extent& range, std::size_t most) {
  const double decades = std::log10(range.high / range.low);
  const auto room = static_cast<double>(most);
  const int stride = static_cast<int>(std::ceil(decades / room));
  const auto units = decades * 3.3 <= room ? std::vector<double>{1, 2, 5}
                     : decades * 2 <= room ? std::vector<double>{1, 3}
                                           : std::vector<double>{1};
  std::vector<double> values;
  for (int exponent = static_cast<int>(std::floor(std::log10(range.low)));
       exponent <= std::log10(range.high); exponent += stride) {
    for (const double unit : units) {
      const double value = decimal_value(unit, exponent);
      if (value >= range.low && value <= range.high) values.push_back(value);
    }
  }
  return values;
}

std::vector<ChartTick> ticks_for(const ChartAxis& axis, const Extent& range, double room) {
  const auto most = static_cast<std::size_t>(std::clamp(room, 3.0, 10.0));
  std::vector<ChartTick> ticks;
  for (const QString& name : axis.categories) {
    ticks.push_back({static_cast<double>(ticks.size()), name});
  }
  if (!ticks.empty() || !axis.ticked) return ticks;
  const double end = axis.aside ? axis.aside->value - (range.high - range.low) / 14 : range.high;
  const bool wide = axis.log && range.high / range.low > 6;
  std::vector<double> values =
      wide ? log_ticks(range, most) : round_steps(range.low, range.high, most + 1);
  // One tick gives no scale, so a low chart gets closer ones.
  if (!wide && values.size() < 2) values = round_steps(range.low, range.high, 2 * most + 2);
  for (const double value : values) {
    if (value > end) break;
    if (axis.unit == Unit::kShare && (value > 1 || value < 0)) continue;
    if (axis.unit == Unit::kCount && value != std::round(value)) continue;
    ticks.push_back({value, format_value(value, axis.unit, 9)});
  }
  if (axis.aside) ticks.push_back(*axis.aside);
  return ticks;
}

/// Flows the entries into lines from `left` on, and returns the bottom of the last.
double place_legend(const Chart& chart, double left, ChartLayout& layout) {
  const QFontMetricsF metrics(chart_font());
  const double line = metrics.height() + 3;
  QPointF next(left, 2);
  QSet<QString> listed{{}};
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const ChartSeries& series = chart.series[i];
    const bool shows =
        series.mark == Mark::kKey || (!series.points.empty() && series.style.colour.isValid());
    if (!shows || listed.contains(series.name)) continue;
    listed.insert(series.name);
    const double width = theme().scaled(30) + metrics.horizontalAdvance(series.name);
    if (next.x() > left && next.x() + width > layout.size.width()) next = {left, next.y() + line};
    layout.legend.push_back({i, QRectF(next, QSizeF(width, line))});
    next.rx() += width;
  }
  if (layout.legend.size() == 1) layout.legend.clear();
  return layout.legend.empty() && !layout.compact ? 0 : next.y() + line;
}

void widen_to(Extent& range, double length) {
  const double middle = (range.low + range.high) / 2;
  range = {middle - length / 2, middle + length / 2};
}

}  // namespace

bool ChartScale::shows(double value) const {
  return std::isfinite(warped(value, log));
}

double ChartScale::pixel(double value) const {
  if (log && value <= 0) return low_pixel;
  const double low = warped(range.low, log);
  const double share = (warped(value, log) - low) / (warped(range.high, log) - low);
  return std::lerp(low_pixel, high_pixel, std::clamp(share, 0.0, 1.0));
}

double ChartScale::value(double pixel) const {
  const double share = std::clamp((pixel - low_pixel) / (high_pixel - low_pixel), 0.0, 1.0);
  return unwarped(std::lerp(warped(range.low, log), warped(range.high, log), share), log);
}

QRectF ChartLayout::bar(const ChartPoint& point) const {
  const Extent across = point.x_extent.value_or(Extent{0, point.x});
  const Extent up = point.y_extent.value_or(Extent{0, point.y});
  return QRectF(QPointF(x.pixel(across.low), y.pixel(up.low)),
                QPointF(x.pixel(across.high), y.pixel(up.high)))
      .normalized();
}

QFont chart_font() {
  return theme().font(0.88);
}

ChartLayout lay_out_chart(const Chart& chart, QSize size, bool compact,
                          const QSet<QString>& hidden) {
  const QFontMetricsF metrics(chart_font());
  const double line = metrics.height();
  ChartLayout layout{size, compact, hidden};
  const double legend_left =
      compact ? metrics.horizontalAdvance(chart.y.title + chart.x.title) + 6 * line : 4;
  const double top = place_legend(chart, legend_left, layout) + (compact ? 3 : 8);
  const bool x_titled = !compact && !chart.x.title.isEmpty();
  const double bottom =
      std::max(size.height() - line * (x_titled ? 2 : 1) - (x_titled ? 11 : 7), top + 8);

  layout.x = fitted_scale(chart, layout, Qt::Horizontal);
  layout.y = fitted_scale(chart, layout, Qt::Vertical);
  const double y_room = (bottom - top) / (2 * line);
  double widest = 0;
  for (const ChartTick& tick : ticks_for(chart.y, layout.y.range, y_room)) {
    widest = std::max(widest, metrics.horizontalAdvance(tick.text));
  }
  if (chart.equal_scales) widest += line / 2;  // its range, and so its ticks, may yet grow
  const double left = widest + 11 + (compact || chart.y.title.isEmpty() ? 0 : line + 5);
  layout.plot = QRectF(QPointF(std::round(left), std::round(top)),
                       QPointF(std::max(size.width() - 10.0, left + 8), std::round(bottom)));

  if (chart.equal_scales) {
    const double unit = std::max((layout.x.range.high - layout.x.range.low) / layout.plot.width(),
                                 (layout.y.range.high - layout.y.range.low) / layout.plot.height());
    widen_to(layout.x.range, unit * layout.plot.width());
    widen_to(layout.y.range, unit * layout.plot.height());
  }
  layout.x.low_pixel = layout.plot.left();
  layout.x.high_pixel = layout.plot.right();
  layout.y.low_pixel = layout.plot.bottom();
  layout.y.high_pixel = layout.plot.top();
  layout.x.ticks = ticks_for(chart.x, layout.x.range, layout.plot.width() / (4.6 * line));
  layout.y.ticks = ticks_for(chart.y, layout.y.range, y_room);
  return layout;
}

}  // namespace joinscope
