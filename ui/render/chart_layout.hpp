#pragma once

#include <QFont>
#include <QRectF>
#include <QSet>
#include <vector>

#include "ui/render/chart_data.hpp"

namespace joinscope {

/// Between an axis's values and a widget's pixels.
struct ChartScale {
  Extent range{0, 1};
  bool log = false;
  /// Where the two ends of the range lie.
  double low_pixel = 0;
  double high_pixel = 1;
  std::vector<ChartTick> ticks;

  [[nodiscard]] bool shows(double value) const;
  /// Never beyond the ends.
  [[nodiscard]] double pixel(double value) const;
  [[nodiscard]] double value(double pixel) const;
};

struct LegendEntry {
  /// The first series of its name.
  std::size_t series = 0;
  QRectF place;
};

/// Where each part of a chart goes in a widget of one size.
struct ChartLayout {
  QSize size;
  bool compact = false;
  /// The names of the series that the user has hidden.
  QSet<QString> hidden;
  QRectF plot;
  ChartScale x;
  ChartScale y;
  std::vector<LegendEntry> legend;

  [[nodiscard]] bool shows(const ChartSeries& series) const {
    return !hidden.contains(series.name);
  }
  [[nodiscard]] bool shows(const ChartPoint& point) const {
    return x.shows(point.x) && y.shows(point.y);
  }
  [[nodiscard]] QPointF pixel(const ChartPoint& point) const {
    return {x.pixel(point.x), y.pixel(point.y)};
  }
  [[nodiscard]] QRectF bar(const ChartPoint& point) const;
};

/// The font of ticks, labels and the legend.
QFont chart_font();

/// With `compact` the axes' titles share a line with the legend, which suits a low strip.
ChartLayout lay_out_chart(const Chart& chart, QSize size, bool compact,
                          const QSet<QString>& hidden);

}  // namespace joinscope
