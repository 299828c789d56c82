#include "ui/render/chart_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/api/files.hpp"

namespace joinscope {
namespace {

std::string column_name(const ChartAxis& axis, const QString& fallback,
                        const QString& suffix = {}) {
  QString name = axis.title.isEmpty() ? fallback : axis.title;
  if (axis.unit == Unit::kSeconds) name += " (s)";
  if (axis.unit == Unit::kBytes) name += " (bytes)";
  return csv_cell((name + suffix).toStdString());
}

std::string value_cells(const ChartAxis& axis, double value, const std::optional<Extent>& extent) {
  if (!axis.categories.isEmpty()) {
    return csv_cell(axis.categories.value(qRound(value)).toStdString()) + ",,";
  }
  return extent ? fmt::format("{},{},{}", value, extent->low, extent->high)
                : fmt::format("{},,", value);
}

}  // namespace

bool Chart::empty() const {
  return std::ranges::all_of(series, [](const ChartSeries& one) { return one.points.empty(); });
}

std::string to_csv(const Chart& chart) {
  std::string text = "series";
  for (const auto& [axis, fallback] : {std::pair(&chart.x, "x"), std::pair(&chart.y, "y")}) {
    for (const char* suffix : {"", " from", " to"})
      text += ',' + column_name(*axis, fallback, suffix);
  }
  text += ",note\n";
  for (const ChartSeries& series : chart.series) {
    if (series.name.isEmpty()) continue;
    for (const ChartPoint& point : series.points) {
      text += fmt::format("{},{},{},{}\n", csv_cell(series.name.toStdString()),
                          value_cells(chart.x, point.x, point.x_extent),
                          value_cells(chart.y, point.y, point.y_extent),
                          csv_cell(QString(point.tip).replace('\n', "; ").toStdString()));
    }
  }
  return text;
}

}  // namespace joinscope
