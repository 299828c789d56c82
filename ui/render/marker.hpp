#pragma once

#include <QColor>
#include <QPointF>
#include <cstdint>

class QPainter;

namespace joinscope {

enum class Marker : std::uint8_t {
  kDisc,
  kRing,
  kSquare,
  kHollowSquare,
  kDiamond,
  kHollowDiamond,
  kTriangle,
  kTriangleDown,
  kHollowTriangle,
  kStar,
  kCross,
  kPlus,
};

/// A colour never stands alone.
struct Style {
  QColor colour;
  Marker marker = Marker::kDisc;
};

/// Fills a square of `size` pixels around `centre`.
void paint_marker(QPainter& painter, QPointF centre, double size, const Style& style);

}  // namespace joinscope
