#pragma once

#include <QString>
#include <QStringList>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ui/render/format.hpp"
#include "ui/render/marker.hpp"

namespace joinscope {

struct ChartTick {
  double value = 0;
  QString text;
};

struct ChartAxis {
  QString title;
  Unit unit = Unit::kPlain;
  /// Values that are not above zero are left out.
  bool log = false;
  /// The axis reaches at least this far, whatever the points.
  std::optional<double> low;
  std::optional<double> high;
  /// Where given, the ticks stand at 0, 1, 2 and so on with these names; on y, from the top down.
  QStringList categories;
  /// A named place past the end of the numbers, for what has none.
  std::optional<ChartTick> aside;
  /// For a drawing, whose height means nothing.
  bool ticked = true;
};

struct Extent {
  double low = 0;
  double high = 0;
};

struct ChartPoint {
  double x = 0;
  double y = 0;
  /// Plain text for hovering; the first line is a heading. Without it the values are shown.
  QString tip;
  /// The owner's number for it. Only a point that has one can be clicked.
  std::optional<std::size_t> id;
  /// Written beside it, where there is room.
  QString label;
  /// The error bars of a point, the height of a band, or the sides of a bar. A bar that lacks one
  /// reaches from the axis to its value that way.
  std::optional<Extent> x_extent;
  std::optional<Extent> y_extent;
  /// Makes a bar a cell of a table, with this colour and its label in the middle.
  QColor fill;
};

enum class Mark : std::uint8_t {
  /// Markers joined by a line.
  kLine,
  /// The line alone.
  kCurve,
  kPoints,
  kBars,
  kBand,
  /// A line between each two points.
  kSegments,
  /// No points, only an entry in the legend: what a colour of the cells means.
  kKey,
};

struct ChartSeries {
  /// The legend has one entry for each name, which hides and shows all series of that name. A
  /// series without a name is decoration: it is neither listed, hovered nor exported.
  QString name;
  Mark mark = Mark::kLine;
  Style style;
  std::vector<ChartPoint> points;
  /// In pixels.
  double marker_size = 8;
  double line_width = 1.8;
  bool dashed = false;
  /// A series that only highlights others' points leaves the pointer to them.
  bool hoverable = true;
  /// The line keeps its height until the next point, as nothing between the two is known.
  bool stepped = false;
};

/// A dashed line across the plot.
struct ChartRule {
  Qt::Orientation orientation = Qt::Horizontal;
  double value = 0;
  QString label;
  QColor colour;
  /// Only a vertical one can be.
  bool draggable = false;
};

/// All that a ChartView shows. Its owner makes a new one when the numbers or the theme change.
struct Chart {
  ChartAxis x;
  ChartAxis y;
  /// Bars and bands lie under the rest; otherwise later ones lie on top.
  std::vector<ChartSeries> series;
  std::vector<ChartRule> rules;
  /// Shown in place of the plot while there is no point.
  QString empty_text;
  /// For a drawing: a unit is as long on x as on y.
  bool equal_scales = false;

  [[nodiscard]] bool empty() const;
};

/// A row for each point of each named series. Times are in seconds, sizes in bytes, shares up to 1.
std::string to_csv(const Chart& chart);

}  // namespace joinscope
