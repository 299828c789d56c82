#include "ui/render/marker.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace joinscope {
namespace {

/// With a corner at the top; every second corner lies at `inner` times the radius.
QPolygonF regular_polygon(int corners, double radius, double inner = 1) {
  QPolygonF polygon;
  for (int corner = 0; corner < corners; ++corner) {
    const double angle = 2 * std::numbers::pi * corner / corners;
    const double reach = radius * (corner % 2 == 0 ? 1 : inner);
    polygon << QPointF(reach * std::sin(angle), -reach * std::cos(angle));
  }
  return polygon;
}

}  // namespace

void paint_marker(QPainter& painter, QPointF centre, double size, const Style& style) {
  const Marker marker = style.marker;
  const bool crossed = marker == Marker::kCross || marker == Marker::kPlus;
  const bool stroked = crossed || marker == Marker::kRing || marker == Marker::kHollowSquare ||
                       marker == Marker::kHollowDiamond || marker == Marker::kHollowTriangle;
  const double stroke = crossed ? size * 0.24 : std::min(size * 0.17, 1 + size * 0.05);
  const double radius = (stroked ? size - stroke : size) / 2;

  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  painter.translate(centre);
  painter.setPen(stroked ? QPen(style.colour, stroke, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin)
                         : QPen(Qt::NoPen));
  painter.setBrush(stroked ? QBrush() : QBrush(style.colour));
  switch (marker) {
    case Marker::kDisc:
    case Marker::kRing:
      painter.drawEllipse(QPointF(), radius, radius);
      break;
    case Marker::kSquare:
    case Marker::kHollowSquare:
      painter.drawRect(QRectF(-radius * 0.9, -radius * 0.9, radius * 1.8, radius * 1.8));
      break;
    case Marker::kDiamond:
    case Marker::kHollowDiamond:
      painter.drawPolygon(regular_polygon(4, radius));
      break;
    case Marker::kTriangleDown:
      painter.rotate(180);
      [[fallthrough]];
    case Marker::kTriangle:
    case Marker::kHollowTriangle:
      painter.drawPolygon(
          QPolygonF{{0, -radius}, {radius, radius * 0.75}, {-radius, radius * 0.75}});
      break;
    case Marker::kStar:
      painter.drawPolygon(regular_polygon(10, radius, 0.46));
      break;
    case Marker::kCross:
      painter.rotate(45);
      [[fallthrough]];
    case Marker::kPlus:
      painter.drawLine(QPointF(-radius, 0), QPointF(radius, 0));
      painter.drawLine(QPointF(0, -radius), QPointF(0, radius));
      break;
  }
  painter.restore();
}

}  // namespace joinscope
