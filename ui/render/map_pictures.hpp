#pragma once

#include <QPainter>
#include <vector>

#include "ui/render/camera.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

/// In the view's logical pixels.
QRectF picture_box(const MapPicture& picture, const Camera& camera, QSize view);

void paint_pictures(QPainter& painter, const std::vector<MapPicture>& pictures,
                    const Camera& camera, QSize view);

}  // namespace joinscope
