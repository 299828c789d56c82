#include "ui/render/map_layer.hpp"

#include <cmath>
#include <numbers>

namespace joinscope {

QPolygonF circle_outline(QPointF centre, double radius) {
  constexpr int kCorners = 128;
  QPolygonF outline;
  for (int corner = 0; corner < kCorners; ++corner) {
    const double angle = 2 * std::numbers::pi * corner / kCorners;
    outline << centre + radius * QPointF(std::cos(angle), std::sin(angle));
  }
  return outline;
}

}  // namespace joinscope
