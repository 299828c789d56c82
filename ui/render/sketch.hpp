#pragma once

#include <QPen>
#include <QPolygonF>
#include <QRectF>
#include <array>
#include <cstdint>
#include <vector>

#include "ui/render/marker.hpp"

namespace joinscope {

/// Antialiased shapes for render_scene(), in the order in which they are painted. Coordinates are
/// a widget's: logical pixels from the top left. All shapes become one batch of textured triangles.
class Sketch {
 public:
  struct Vertex {
    /// Device pixels from the bottom left.
    std::array<float, 2> position;
    /// In the sprite atlas.
    std::array<float, 2> texture;
    std::array<std::uint8_t, 4> colour;
  };

  /// With a transparent background, its picture can be laid over another.
  Sketch(QSize size, double pixel_ratio, QColor background);
  /// Hands each shape to `painter` at once, and keeps none.
  Sketch(QSize size, QPainter& painter);

  void marker(QPointF centre, double size, const Style& style);
  void line(QPointF from, QPointF to, double width, const QColor& colour, bool dashed = false);
  void polyline(const QPolygonF& points, double width, const QColor& colour, bool dashed = false);
  /// The polygon is simple, and may be concave. Its edge is smooth only under a polyline().
  void fill(const QPolygonF& polygon, const QColor& colour);

  [[nodiscard]] QSize device_size() const { return size_ * pixel_ratio_; }
  [[nodiscard]] double pixel_ratio() const { return pixel_ratio_; }
  [[nodiscard]] const QColor& background() const { return background_; }
  /// Each three vertices are a triangle.
  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }

 private:
  void paint_outline(const QPolygonF& points, const QPen& pen, const QColor& fill);
  [[nodiscard]] Vertex vertex(QPointF at, QPointF texture, QRgb colour) const;
  /// The corners go round from the one that shows the top left of `texture`.
  void quad(const std::array<QPointF, 4>& corners, const QRectF& texture, QRgb colour);
  void stroke(QPointF from, QPointF to, double width, QRgb colour);
  /// `offset` is how far into the pattern of dashes the line starts.
  void dash(QPointF from, QPointF to, double width, QRgb colour, double offset);

  QSize size_;
  double pixel_ratio_;
  QColor background_;
  std::vector<Vertex> vertices_;
  QPainter* painter_ = nullptr;
};

}  // namespace joinscope
