#pragma once

#include <QFont>
#include <QImage>
#include <QLineF>
#include <QPainterPath>
#include <QPen>
#include <functional>
#include <optional>
#include <variant>
#include <vector>

#include "ui/render/marker.hpp"

namespace joinscope {

// What a view paints, as a value. Figures and web pages are made from it, so they show whatever the
// window does. Lengths are logical pixels from the top left.

struct DrawnMarker {
  QPointF at;
  double size = 0;
  Style style;
};

struct DrawnLine {
  QLineF line;
  double width = 1;
  QColor colour;
  bool dashed = false;
};

struct DrawnPath {
  QPainterPath path;
  QPen pen = Qt::NoPen;
  /// May be invalid.
  QColor fill;
};

/// One line, or a part of one in one font.
struct DrawnText {
  /// The left end of the baseline.
  QPointF at;
  QString text;
  QFont font;
  QColor colour;
  /// The font's size, and the text's length, as they were drawn.
  double size = 0;
  double width = 0;
  /// Clockwise.
  double degrees = 0;
};

struct DrawnImage {
  QRectF place;
  QImage image;
};

/// Later items show only inside it. Without an area they all show.
struct DrawnClip {
  std::optional<QRectF> area;
};

using DrawnItem = std::variant<DrawnMarker, DrawnLine, DrawnPath, DrawnText, DrawnImage, DrawnClip>;

struct Drawing {
  QSize size;
  /// In the order of painting.
  std::vector<DrawnItem> items;
};

/// Keeps what `paint` paints. Gradients become images, and a clip its bounding box.
Drawing record(QSize size, const std::function<void(QPainter&)>& paint);
bool is_recording(const QPainter& painter);

/// On any painter. One that is recording keeps markers and lines as they are.
void paint_item(QPainter& painter, const DrawnItem& item);
void paint_drawing(QPainter& painter, const Drawing& drawing);

/// The pen of lines and outlines in a Sketch.
QPen line_pen(const QColor& colour, double width, bool dashed);

}  // namespace joinscope
