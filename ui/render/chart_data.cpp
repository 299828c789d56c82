#include "ui/render/chart_data.hpp"

#include <fmt/format.h>

#include <QLocale>
#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/text.hpp"

namespace joinscope {
namespace {

QString plain_number(double value, int digits) {
  const double size = std::abs(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) return QString::number(value, 'g', digits);
  if (std::round(size) >= std::pow(10.0, digits) || size == std::round(size)) {
    return QLocale(QLocale::English).toString(qRound64(value));
  }
  return QString::number(value, 'g', digits);
}

/// `names` go up by factors of 1000, and `value` is in the first of them.
QString with_prefix(double value, int digits, const std::vector<QString>& names) {
  if (value == 0) return "0";
  std::size_t place = 0;
  for (; place + 1 < names.size() && std::abs(value) >= 999.5; ++place) value /= 1000;
  return plain_number(value, digits) + ' ' + names[place];
}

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

QString format_value(double value, Unit unit, int digits) {
  switch (unit) {
    case Unit::kSeconds:
      return with_prefix(value * 1e6, digits, {"µs", "ms", "s"});
    case Unit::kBytes:
      return with_prefix(value, digits, {"B", "kB", "MB", "GB"});
    case Unit::kShare: {
      const QString text = plain_number(value * 100, value > 0.9 ? digits + 1 : digits);
      return (text == "100" && value < 1 ? "99.99" : text) + '%';
    }
    case Unit::kCount:
    case Unit::kPlain:
      break;
  }
  return plain_number(value, digits);
}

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
