#pragma once

#include <QImage>
#include <QPolygonF>
#include <QRectF>
#include <memory>
#include <optional>
#include <vector>

#include "ui/render/camera.hpp"

namespace joinscope {

/// The still points of a map. They are drawn into an image, which stepping leaves alone.
struct Cloud {
  /// The colours of one side: `rows` has one for each row, or is empty. Transparent rows are
  /// hidden.
  struct Tint {
    QRgb plain = 0;
    std::vector<QRgb> rows;

    [[nodiscard]] QRgb of(std::size_t row) const { return rows.empty() ? plain : rows[row]; }
  };

  std::shared_ptr<const Projection> map;
  Tint data;
  Tint queries;
  /// Drawn again on top, larger and opaque, with these colours.
  std::vector<std::pair<RowRef, QRgb>> emphasised;
  /// Lines too many for a layer, such as a tree over all queries.
  std::vector<std::pair<RowRef, RowRef>> links;
  QRgb link_colour = 0;

  [[nodiscard]] std::size_t size() const { return map->data.size() + map->queries.size(); }
};

using CloudPtr = std::shared_ptr<const Cloud>;

/// What a view shows of a cloud.
struct CloudView {
  Camera camera;
  QSize size;
  double pixel_ratio = 1;
  QRgb background = 0;
  /// Multiplies the size of the dots.
  double dot_scale = 1;

  bool operator==(const CloudView&) const = default;
};

/// Every point, none sampled away: the more there are in view, the smaller and fainter each is.
/// Any thread may call it. The image is of Format_RGB32.
QImage draw_cloud(const Cloud& cloud, const CloudView& view);

QRectF bounds_of(const Projection& map);
std::optional<RowRef> nearest_point(const Cloud& cloud, QPointF world, double reach);
/// Ascending.
std::vector<RowId> points_within(const std::vector<Point2>& points, const QPolygonF& outline);

}  // namespace joinscope
