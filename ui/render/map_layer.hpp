#pragma once

#include <QImage>
#include <QPolygonF>
#include <QString>
#include <QStringList>
#include <optional>
#include <vector>

#include "core/api/project.hpp"
#include "ui/render/marker.hpp"

namespace joinscope {

// Positions are in the map's plane. Sizes and widths are pixels at a type scale of 1.

struct MapMark {
  QPointF at;
  Style style;
  double size = 8;
  /// What hovering over it or clicking it picks.
  std::optional<RowRef> row;
  /// A rim in the canvas's colour lifts it off a busy ground.
  bool rim = false;
};

struct MapLine {
  QPointF from;
  QPointF to;
  QColor colour;
  double width = 1;
  bool dashed = false;
};

/// A closed outline. Either colour may be left invalid.
struct MapShape {
  QPolygonF outline;
  QColor stroke;
  QColor fill;
  double width = 1;
  bool dashed = false;
};

QPolygonF circle_outline(QPointF centre, double radius);

/// Left out where it would cover an earlier one, or one of a higher layer.
struct MapLabel {
  QPointF at;
  QString text;
  QColor colour;
  /// From `at` to the middle of the text, in pixels.
  QPointF offset;
  /// A plate in the canvas's colour keeps it legible, but hides what lies under it.
  bool plate = true;
};

/// A thumbnail. `size` is its longer side.
struct MapPicture {
  QPointF at;
  QImage image;
  double size = 32;
  std::optional<RowRef> row;
};

/// Drawn in the order of its members, but the pictures of all layers lie under everything else.
struct MapLayer {
  std::vector<MapShape> shapes;
  std::vector<MapLine> lines;
  std::vector<MapMark> marks;
  std::vector<MapLabel> labels;
  std::vector<MapPicture> pictures;
};

struct MapKey {
  QString text;
  /// Without a valid colour, the entry is only its text.
  Style style;
};

/// What a view tells about the point under the pointer. All of it is plain text.
struct HoverCard {
  QString title;
  QStringList lines;
  QImage picture;
};

}  // namespace joinscope
