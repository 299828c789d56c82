#include "ui/widgets/curves.hpp"

#include <QLineF>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

double curve_length(const QPolygonF& curve) {
  double length = 0;
  for (qsizetype i = 1; i < curve.size(); ++i) length += QLineF(curve[i - 1], curve[i]).length();
  return length;
}

QPointF point_along(const QPolygonF& curve, double way) {
  for (qsizetype i = 1; i < curve.size(); ++i) {
    const QLineF piece(curve[i - 1], curve[i]);
    if (way < piece.length()) return piece.pointAt(way / piece.length());
    way -= piece.length();
  }
  return curve.last();
}

}  // namespace

void add_curve(std::vector<MapLine>& lines, const QPolygonF& curve, const Stroke& stroke,
               double pixel) {
  const double unit = pixel * theme().type_scale();
  if (stroke.dashed && curve.size() > 2) {
    // Each line starts its dashes anew, so a piece is as long as one dash and its gap.
    const double length = curve_length(curve);
    const auto pieces = static_cast<int>(
        std::clamp(std::round(length / ((6 + 3 * stroke.width) * unit)), 1.0, 120.0));
    for (int i = 0; i < pieces; ++i) {
      lines.push_back({point_along(curve, length * i / pieces),
                       point_along(curve, length * (i + 1) / pieces), stroke.colour, stroke.width,
                       true});
    }
  } else {
    for (qsizetype i = 1; i < curve.size(); ++i)
      lines.push_back({curve[i - 1], curve[i], stroke.colour, stroke.width, stroke.dashed});
  }
  if (!stroke.arrow) return;
  const double length = curve_length(curve);
  if (length < 22 * unit) return;
  const double way = std::max(length - 10 * unit, 0.6 * length);
  QLineF barb(point_along(curve, way), point_along(curve, way - (4 + 1.4 * stroke.width) * unit));
  for (const double turn : {28.0, -56.0}) {
    barb.setAngle(barb.angle() + turn);
    lines.push_back({barb.p1(), barb.p2(), stroke.colour, stroke.width});
  }
}

QPolygonF level_curve(QPointF from, QPointF to, int pieces) {
  QPolygonF curve;
  curve.reserve(pieces + 1);
  for (int i = 0; i <= pieces; ++i) {
    // A cubic Bézier curve whose inner points are level with its ends.
    const double t = static_cast<double>(i) / pieces;
    const double across = t * (1.2 + t * (0.4 * t - 0.6));
    curve << QPointF(std::lerp(from.x(), to.x(), across),
                     std::lerp(from.y(), to.y(), t * t * (3 - 2 * t)));
  }
  return curve;
}

QPolygonF arc_round_origin(QPointF from, QPointF to) {
  if (from.isNull() || to.isNull()) return QPolygonF({from, to});
  const double start = std::atan2(from.y(), from.x());
  const double turn = std::remainder(std::atan2(to.y(), to.x()) - start, 2 * std::numbers::pi);
  const double first = std::hypot(from.x(), from.y());
  const double last = std::hypot(to.x(), to.y());
  const int pieces = 1 + static_cast<int>(std::abs(turn) / 0.07);
  QPolygonF curve;
  for (int i = 0; i <= pieces; ++i) {
    const double t = static_cast<double>(i) / pieces;
    curve << std::lerp(first, last, t) *
                 QPointF(std::cos(start + t * turn), std::sin(start + t * turn));
  }
  return curve;
}

}  // namespace joinscope
