#include "ui/render/cloud.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>
#include <limits>

namespace joinscope {
namespace {

template <class Visit>
void for_each_shown(const Cloud& cloud, const Visit& visit) {
  const auto side = [&](Side name, const std::vector<Point2>& points, const Cloud::Tint& tint) {
    for (RowId row = 0; row < points.size(); ++row) {
      if (qAlpha(tint.of(row)) != 0) visit(RowRef{name, row}, points[row], tint.of(row));
    }
  };
  side(Side::kData, cloud.map->data, cloud.data);
  side(Side::kQuery, cloud.map->queries, cloud.queries);
}

/// Paints round dots, in device pixels.
class DotCanvas {
 public:
  DotCanvas(QImage& image, const CloudView& view)
      : bits_(image.bits()),
        width_(image.width()),
        height_(image.height()),
        scale_(view.camera.scale * view.pixel_ratio),
        origin_(view.camera.to_pixel({}, view.size) * view.pixel_ratio) {}

  [[nodiscard]] QPointF place(Point2 point) const {
    return {origin_.x() + point.x * scale_, origin_.y() - point.y * scale_};
  }
  [[nodiscard]] bool holds(QPointF at, double margin = 0) const {
    return at.x() >= -margin && at.y() >= -margin && at.x() < width_ + margin &&
           at.y() < height_ + margin;
  }

  void dot(Point2 point, double radius, double alpha, QRgb colour) {
    const QPointF at = place(point);
    if (radius <= 0.5) {
      if (holds(at)) blend(static_cast<int>(at.x()), static_cast<int>(at.y()), alpha, colour);
      return;
    }
    if (!holds(at, radius)) return;
    const int right = std::min(width_ - 1, static_cast<int>(at.x() + radius));
    const int bottom = std::min(height_ - 1, static_cast<int>(at.y() + radius));
    for (int y = std::max(0, static_cast<int>(at.y() - radius)); y <= bottom; ++y) {
      for (int x = std::max(0, static_cast<int>(at.x() - radius)); x <= right; ++x) {
        const double dx = x + 0.5 - at.x();
        const double dy = y + 0.5 - at.y();
        const double cover = radius + 0.5 - std::sqrt(dx * dx + dy * dy);
        if (cover > 0) blend(x, y, alpha * std::min(cover, 1.0), colour);
      }
    }
  }

 private:
  void blend(int x, int y, double alpha, QRgb colour) {
    uchar* pixel = bits_ + 4 * (static_cast<std::ptrdiff_t>(y) * width_ + x);
    const int weight = static_cast<int>(alpha * 256);
    const auto towards = [weight](uchar& channel, int target) {
      channel = static_cast<uchar>((channel * (256 - weight) + target * weight + 128) >> 8);
    };
    towards(pixel[0], qRed(colour));
    towards(pixel[1], qGreen(colour));
    towards(pixel[2], qBlue(colour));
  }

  uchar* bits_;
  int width_;
  int height_;
  double scale_;
  QPointF origin_;
};

void draw_links(const Cloud& cloud, const DotCanvas& canvas, QImage& image) {
  if (cloud.links.empty()) return;
  QColor colour(cloud.link_colour);
  colour.setAlpha(cloud.links.size() > 2000 ? 90 : 170);
  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colour, 0));
  for (const auto& [from, to] : cloud.links) {
    painter.drawLine(canvas.place(cloud.map->at(from)), canvas.place(cloud.map->at(to)));
  }
}

}  // namespace

QImage draw_cloud(const Cloud& cloud, const CloudView& view) {
  QImage image((view.size * view.pixel_ratio).expandedTo({1, 1}), QImage::Format_RGBA8888);
  image.fill(QColor(view.background));
  DotCanvas canvas(image, view);
  double in_view = 1;
  for_each_shown(cloud, [&](RowRef, Point2 point, QRgb) {
    if (canvas.holds(canvas.place(point))) ++in_view;
  });

  const double room = view.size.width() * view.size.height() / in_view;
  const double unit = view.pixel_ratio * view.dot_scale;
  const double radius = std::clamp(0.42 * std::pow(room, 0.27), 0.5, 3.0) * unit;
  const double alpha = std::clamp(0.3 + 0.075 * std::log(room), 0.15, 1.0);
  for_each_shown(
      cloud, [&](RowRef, Point2 point, QRgb colour) { canvas.dot(point, radius, alpha, colour); });
  draw_links(cloud, canvas, image);
  const double larger = radius + (cloud.emphasised.size() < 2000 ? 1.5 : 0.4) * unit;
  for (const auto& [row, colour] : cloud.emphasised) {
    canvas.dot(cloud.map->at(row), larger, 1, colour);
  }
  return image;
}

QRectF bounds_of(const Projection& map) {
  constexpr float kFar = std::numeric_limits<float>::max();
  Point2 low{kFar, kFar};
  Point2 high{-kFar, -kFar};
  for (const auto* side : {&map.data, &map.queries}) {
    for (const Point2 point : *side) {
      low = {std::min(low.x, point.x), std::min(low.y, point.y)};
      high = {std::max(high.x, point.x), std::max(high.y, point.y)};
    }
  }
  return {to_qt(low), to_qt(high)};
}

std::optional<RowRef> nearest_point(const Cloud& cloud, QPointF world, double reach) {
  std::optional<RowRef> nearest;
  double least = reach * reach;
  for_each_shown(cloud, [&](RowRef row, Point2 point, QRgb) {
    const QPointF offset = to_qt(point) - world;
    if (const double squared = QPointF::dotProduct(offset, offset); squared <= least) {
      least = squared;
      nearest = row;
    }
  });
  return nearest;
}

std::vector<RowId> points_within(const std::vector<Point2>& points, const QPolygonF& outline) {
  const QRectF box = outline.boundingRect();
  std::vector<RowId> rows;
  for (RowId row = 0; row < points.size(); ++row) {
    const QPointF point = to_qt(points[row]);
    if (box.contains(point) && outline.containsPoint(point, Qt::OddEvenFill)) rows.push_back(row);
  }
  return rows;
}

}  // namespace joinscope
