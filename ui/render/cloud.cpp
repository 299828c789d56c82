#include "ui/render/cloud.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace joinscope {
namespace {

template <class Visit>
void for_each_shown(const Cloud& cloud, const Visit& visit) {
  const auto side = [&](Side name, const std::vector<Point2>& points, const Cloud::Tint& tint) {
    const std::span<const QRgb> colours = tint.rows;
    const QRgb plain = tint.plain;
    RowId row = 0;
    for (const Point2 point : points) {
      const QRgb colour = colours.empty() ? plain : colours[row];
      if (qAlpha(colour) != 0) visit(RowRef{name, row}, point, colour);
      ++row;
    }
  };
  side(Side::kData, cloud.map->data, cloud.data);
  side(Side::kQuery, cloud.map->queries, cloud.queries);
}

/// Paints round dots, in device pixels.
class DotCanvas {
 public:
  DotCanvas(QImage& image, const CloudView& view)
      : pixels_(reinterpret_cast<QRgb*>(image.bits())),
        width_(image.width()),
        height_(image.height()),
        scale_(view.camera.scale * view.pixel_ratio),
        origin_(view.camera.to_pixel({}, view.size) * view.pixel_ratio) {}

  [[nodiscard]] QPointF place(Point2 point) const {
    return {origin_.x() + point.x * scale_, origin_.y() - point.y * scale_};
  }
  /// As one comparison, which is predictable wherever the points lie.
  [[nodiscard]] bool holds(QPointF at, double margin = 0) const {
    return std::max(std::abs(at.x() - width_ / 2.0) - width_ / 2.0,
                    std::abs(at.y() - height_ / 2.0) - height_ / 2.0) < margin;
  }

  /// `opacity` is out of 256.
  void dot(Point2 point, double radius, unsigned opacity, QRgb colour) {
    const QPointF at = place(point);
    if (radius > 0.5) {
      if (holds(at, radius)) disc(at, radius, opacity, colour);
    } else if (holds(at)) {
      blend(static_cast<int>(at.x()), static_cast<int>(at.y()), opacity, colour);
    }
  }

 private:
  void disc(QPointF at, double radius, unsigned opacity, QRgb colour) {
    const int right = std::min(width_ - 1, static_cast<int>(at.x() + radius));
    const int bottom = std::min(height_ - 1, static_cast<int>(at.y() + radius));
    for (int y = std::max(0, static_cast<int>(at.y() - radius)); y <= bottom; ++y) {
      for (int x = std::max(0, static_cast<int>(at.x() - radius)); x <= right; ++x) {
        const auto dx = static_cast<float>(x + 0.5 - at.x());
        const auto dy = static_cast<float>(y + 0.5 - at.y());
        const double cover = radius + 0.5 - std::sqrt(dx * dx + dy * dy);
        blend(x, y, static_cast<unsigned>(opacity * std::clamp(cover, 0.0, 1.0)), colour);
      }
    }
  }

  void blend(int x, int y, unsigned opacity, QRgb colour) {
    QRgb& pixel = pixels_[static_cast<std::ptrdiff_t>(y) * width_ + x];
    // Red and blue lie far enough apart to be mixed in one word.
    const auto mixed = [&](QRgb mask, QRgb half) {
      return (((pixel & mask) * (256 - opacity) + (colour & mask) * opacity + half) >> 8U) & mask;
    };
    pixel = 0xFF000000U | mixed(0xFF00FFU, 0x800080U) | mixed(0xFF00U, 0x8000U);
  }

  QRgb* pixels_;
  int width_;
  int height_;
  double scale_;
  QPointF origin_;
};

void draw_links(const Cloud& cloud, const DotCanvas& canvas, QImage& image) {
  if (cloud.links.empty()) return;
  QColor colour(cloud.link_colour);
  colour.setAlpha(cloud.links.size() > 2000 ? 50 : 130);
  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colour, 0));
  for (const auto& [from, to] : cloud.links) {
    painter.drawLine(canvas.place(cloud.map->at(from)), canvas.place(cloud.map->at(to)));
  }
}

}  // namespace

QImage draw_cloud(const Cloud& cloud, const CloudView& view) {
  QImage image((view.size * view.pixel_ratio).expandedTo({1, 1}), QImage::Format_RGB32);
  image.fill(QColor(view.background));
  DotCanvas canvas(image, view);
  // Under the dots, whose colours they would otherwise bury.
  draw_links(cloud, canvas, image);
  std::size_t in_view = 1;
  for_each_shown(cloud, [&](RowRef, Point2 point, QRgb) {
    in_view += canvas.holds(canvas.place(point)) ? 1 : 0;
  });

  const double room = view.size.width() * view.size.height() / static_cast<double>(in_view);
  const double unit = view.pixel_ratio * view.dot_scale;
  const double radius = std::clamp(0.42 * std::pow(room, 0.27), 0.5, 3.0) * unit;
  const auto opacity =
      static_cast<unsigned>(256 * std::clamp(0.3 + 0.075 * std::log(room), 0.15, 1.0));
  // A few queries among much data would be lost at the data's size.
  const bool few_queries =
      20 * cloud.map->queries.size() < cloud.map->data.size() &&
      std::ssize(cloud.map->queries) < view.size.width() * view.size.height() / 200;
  for_each_shown(cloud, [&](RowRef row, Point2 point, QRgb colour) {
    if (few_queries && row.side == Side::kQuery) {
      canvas.dot(point, std::max(radius, 2 * unit), 256, colour);
    } else {
      canvas.dot(point, radius, opacity, colour);
    }
  });
  const double larger = radius + (cloud.emphasised.size() < 2000 ? 1.5 : 0.4) * unit;
  for (const auto& [row, colour] : cloud.emphasised) {
    canvas.dot(cloud.map->at(row), larger, 256, colour);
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
