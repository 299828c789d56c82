#include "ui/render/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ui/render/drawing.hpp"
#include "ui/render/sprite_atlas.hpp"

namespace joinscope {
namespace {

std::array<QPointF, 4> corners_of(const QRectF& rect) {
  return {rect.topLeft(), rect.topRight(), rect.bottomRight(), rect.bottomLeft()};
}

/// Between which shares of its length a line lies inside `rect`.
std::optional<std::pair<double, double>> visible_part(QPointF from, QPointF to,
                                                      const QRectF& rect) {
  double begin = 0;
  double end = 1;
  const auto clip = [&](double start, double change, double low, double high) {
    if (change == 0) return start >= low && start <= high;
    const double first = (low - start) / change;
    const double second = (high - start) / change;
    begin = std::max(begin, std::min(first, second));
    end = std::min(end, std::max(first, second));
    return begin < end;
  };
  if (!clip(from.x(), to.x() - from.x(), rect.left(), rect.right()) ||
      !clip(from.y(), to.y() - from.y(), rect.top(), rect.bottom())) {
    return std::nullopt;
  }
  return std::pair(begin, end);
}

double turn(QPointF a, QPointF b, QPointF c) {
  return (b.x() - a.x()) * (c.y() - a.y()) - (b.y() - a.y()) * (c.x() - a.x());
}

/// By clipping ears. Each three points are a triangle.
QPolygonF triangulate(QPolygonF ring) {
  if (ring.isClosed()) ring.removeLast();
  double area = 0;
  for (qsizetype i = 2; i < ring.size(); ++i) area += turn(ring[0], ring[i - 1], ring[i]);
  if (area < 0) std::reverse(ring.begin(), ring.end());

  QPolygonF triangles;
  for (qsizetype i = 0, refused = 0; ring.size() >= 3 && refused < ring.size();) {
    i %= ring.size();
    const QPointF a = ring[(i + ring.size() - 1) % ring.size()];
    const QPointF b = ring[i];
    const QPointF c = ring[(i + 1) % ring.size()];
    const auto inside = [&](QPointF p) {
      return turn(a, b, p) > 0 && turn(b, c, p) > 0 && turn(c, a, p) >= 0 && p != a && p != c;
    };
    if (turn(a, b, c) >= 0 && std::none_of(ring.cbegin(), ring.cend(), inside)) {
      triangles << a << b << c;
      ring.remove(i);
      refused = 0;
    } else {
      ++i;
      ++refused;
    }
  }
  return triangles;
}

}  // namespace

Sketch::Sketch(QSize size, double pixel_ratio, QColor background)
    : size_(size), pixel_ratio_(pixel_ratio), background_(background) {}

Sketch::Sketch(QSize size, QPainter& painter) : size_(size), pixel_ratio_(1), painter_(&painter) {}

void Sketch::marker(QPointF centre, double size, const Style& style) {
  if (!QRectF(QPointF(), size_).adjusted(-size, -size, size, size).contains(centre)) return;
  if (painter_ != nullptr) return paint_item(*painter_, DrawnMarker{centre, size, style});
  const auto sprite = SpriteAtlas::shared().marker(style.marker, size * pixel_ratio_);
  const double side = size * sprite.extent;
  quad(corners_of({centre - QPointF(side, side) / 2, QSizeF(side, side)}), sprite.place,
       style.colour.rgba());
}

void Sketch::line(QPointF from, QPointF to, double width, const QColor& colour, bool dashed) {
  if (painter_ != nullptr) {
    const auto part =
        visible_part(from, to, QRectF(QPointF(), size_).adjusted(-width, -width, width, width));
    if (!part || from == to) return;
    const QLineF whole(from, to);
    paint_item(
        *painter_,
        DrawnLine{
            {whole.pointAt(part->first), whole.pointAt(part->second)}, width, colour, dashed});
  } else if (dashed) {
    dash(from, to, width, colour.rgba(), 0);
  } else {
    stroke(from, to, width, colour.rgba());
  }
}

void Sketch::polyline(const QPolygonF& points, double width, const QColor& colour, bool dashed) {
  if (painter_ != nullptr) return paint_outline(points, line_pen(colour, width, dashed), {});
  double offset = 0;
  for (qsizetype i = 1; i < points.size(); ++i) {
    if (dashed) {
      dash(points[i - 1], points[i], width, colour.rgba(), offset);
      offset += QLineF(points[i - 1], points[i]).length();
    } else {
      stroke(points[i - 1], points[i], width, colour.rgba());
    }
  }
}

void Sketch::fill(const QPolygonF& polygon, const QColor& colour) {
  if (polygon.size() < 3) return;
  if (painter_ != nullptr) return paint_outline(polygon, Qt::NoPen, colour);
  const QPointF solid = SpriteAtlas::shared().stripe(6).place.center();
  for (const QPointF corner : triangulate(polygon)) {
    vertices_.push_back(vertex(corner, solid, colour.rgba()));
  }
}

void Sketch::paint_outline(const QPolygonF& points, const QPen& pen, const QColor& fill) {
  const QRectF reach = points.boundingRect().adjusted(-1, -1, 1, 1);
  if (points.size() < 2 || !reach.intersects(QRectF(QPointF(), size_))) return;
  QPainterPath path;
  path.addPolygon(points);
  paint_item(*painter_, DrawnPath{path, pen, fill});
}

Sketch::Vertex Sketch::vertex(QPointF at, QPointF texture, QRgb colour) const {
  const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
  return {{static_cast<float>(at.x() * pixel_ratio_),
           static_cast<float>((size_.height() - at.y()) * pixel_ratio_)},
          {static_cast<float>(texture.x()), static_cast<float>(texture.y())},
          {byte(qRed(colour)), byte(qGreen(colour)), byte(qBlue(colour)), byte(qAlpha(colour))}};
}

void Sketch::quad(const std::array<QPointF, 4>& corners, const QRectF& texture, QRgb colour) {
  const Vertex first = vertex(corners[0], texture.topLeft(), colour);
  const Vertex third = vertex(corners[2], texture.bottomRight(), colour);
  vertices_.insert(vertices_.end(),
                   {first, vertex(corners[1], texture.topRight(), colour), third, first, third,
                    vertex(corners[3], texture.bottomLeft(), colour)});
}

void Sketch::stroke(QPointF from, QPointF to, double width, QRgb colour) {
  const auto part =
      visible_part(from, to, QRectF(QPointF(), size_).adjusted(-width, -width, width, width));
  const QPointF along = to - from;
  const double length = std::hypot(along.x(), along.y());
  if (!part || length == 0) return;
  const QPointF begin = from + along * part->first;
  const QPointF end = from + along * part->second;
  const auto sprite = SpriteAtlas::shared().stripe(width * pixel_ratio_);
  const QPointF across = QPointF(-along.y(), along.x()) * (width * sprite.extent / 2 / length);
  quad({begin - across, end - across, end + across, begin + across},
       {sprite.place.center().x(), sprite.place.top(), 0, sprite.place.height()}, colour);
}

void Sketch::dash(QPointF from, QPointF to, double width, QRgb colour, double offset) {
  const auto part = visible_part(from, to, QRectF(QPointF(), size_));
  const double length = QLineF(from, to).length();
  if (!part || length == 0) return;
  const double period = 6 + 3 * width;
  const auto at = [&](double way) {
    return from + (to - from) * std::clamp(way / length, 0.0, 1.0);
  };
  const double first = part->first * length - std::fmod(part->first * length + offset, period);
  for (int count = 0; first + count * period < part->second * length; ++count) {
    const double start = first + count * period;
    stroke(at(start), at(start + period * 0.6), width, colour);
  }
}

}  // namespace joinscope
