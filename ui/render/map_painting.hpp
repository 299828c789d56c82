#pragma once

#include <QPainter>
#include <vector>

#include "ui/render/camera.hpp"
#include "ui/render/map_layer.hpp"
#include "ui/render/sketch.hpp"

namespace joinscope {

// The parts of a MapView's picture. VTK draws the geometry, and Qt sets the type over it.

void sketch_layer(Sketch& sketch, const MapLayer& layer, const Camera& camera, QSize view);

/// `taken` holds the places that are in use, and gains those of these labels.
void paint_labels(QPainter& painter, const std::vector<MapLabel>& labels, const Camera& camera,
                  QSize view, std::vector<QRectF>& taken);

/// The legend and the note along a view's lower edge.
struct MapFooter {
  std::vector<MapKey> legend;
  QString note;

  [[nodiscard]] int height(int width) const;
  void paint(QPainter& painter, QSize view) const;
};

void paint_hover_card(QPainter& painter, const HoverCard& card, QPointF point, QSize view);

/// `seen` is the part of `overview` that the view shows, in the overview's logical pixels.
void paint_overview(QPainter& painter, const QImage& overview, const QRectF& place,
                    const QRectF& seen);

}  // namespace joinscope
