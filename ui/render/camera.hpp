#pragma once

#include <QPointF>
#include <QSizeF>

#include "core/api/project.hpp"

namespace joinscope {

inline QPointF to_qt(Point2 point) {
  return {point.x, point.y};
}

/// From a map's plane, where y points up, to the logical pixels of a view.
struct Camera {
  QPointF centre;
  /// Pixels for one unit of the plane.
  double scale = 1;

  [[nodiscard]] QPointF to_pixel(QPointF world, QSizeF view) const {
    return {view.width() / 2 + (world.x() - centre.x()) * scale,
            view.height() / 2 - (world.y() - centre.y()) * scale};
  }
  [[nodiscard]] QPointF to_world(QPointF pixel, QSizeF view) const {
    return {centre.x() + (pixel.x() - view.width() / 2) / scale,
            centre.y() - (pixel.y() - view.height() / 2) / scale};
  }
  /// Exact, unlike the comparison of two QPointF.
  bool operator==(const Camera& other) const {
    return centre.x() == other.centre.x() && centre.y() == other.centre.y() && scale == other.scale;
  }
};

}  // namespace joinscope
