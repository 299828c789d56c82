// Curves and arrows, as the straight lines of which a MapLayer is made.
#pragma once

#include <vector>

#include "ui/render/map_layer.hpp"

namespace joinscope {

struct Stroke {
  QColor colour;
  double width = 1;
  bool dashed = false;
  /// A head just short of the end, where the mark that it points at leaves it free.
  bool arrow = false;
};

/// `pixel` is the length of one in the plane.
void add_curve(std::vector<MapLine>& lines, const QPolygonF& curve, const Stroke& stroke,
               double pixel);

/// Leaves and arrives level, and never passes above or below its ends.
QPolygonF level_curve(QPointF from, QPointF to, int pieces);

/// Turns round the origin the short way, and is never nearer to it than the nearer end.
QPolygonF arc_round_origin(QPointF from, QPointF to);

}  // namespace joinscope
