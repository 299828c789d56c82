#include "ui/render/map_pictures.hpp"

#include "ui/render/theme.hpp"

namespace joinscope {

QRectF picture_box(const MapPicture& picture, const Camera& camera, QSize view) {
  const double side = picture.size * theme().type_scale();
  const QSize size = QSizeF(picture.image.size()).scaled(side, side, Qt::KeepAspectRatio).toSize();
  const QPointF corner =
      camera.to_pixel(picture.at, view) - QPointF(size.width(), size.height()) / 2;
  return {QPointF(std::round(corner.x()), std::round(corner.y())), size};
}

void paint_pictures(QPainter& painter, const std::vector<MapPicture>& pictures,
                    const Camera& camera, QSize view) {
  if (pictures.empty()) return;
  painter.save();
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  for (const MapPicture& picture : pictures) {
    const QRectF box = picture_box(picture, camera, view);
    if (!box.intersects(QRectF(QPointF(), view))) continue;
    painter.fillRect(box.adjusted(-1, -1, 1, 1), theme().colours().border);
    painter.drawImage(box, picture.image);
  }
  painter.restore();
}

}  // namespace joinscope
