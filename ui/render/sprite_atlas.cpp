#include "ui/render/sprite_atlas.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>

namespace joinscope {
namespace {

constexpr int kAtlasSide = 768;
constexpr int kStripeShape = 31;
constexpr double kLargestSprite = 80;

}  // namespace

SpriteAtlas::SpriteAtlas() : image_(kAtlasSide, kAtlasSide, QImage::Format_Alpha8) {
  clear();
}

SpriteAtlas& SpriteAtlas::shared() {
  static SpriteAtlas atlas;
  return atlas;
}

SpriteAtlas::Sprite SpriteAtlas::marker(Marker marker, double size) {
  return find(static_cast<int>(marker), size);
}

SpriteAtlas::Sprite SpriteAtlas::stripe(double thickness) {
  return find(kStripeShape, thickness);
}

void SpriteAtlas::tidy() {
  if (next_.y() > kAtlasSide / 2) clear();
}

void SpriteAtlas::clear() {
  image_.fill(0);
  sprites_.clear();
  next_ = {};
  row_height_ = 0;
}

SpriteAtlas::Sprite SpriteAtlas::find(int shape, double size) {
  const int half_pixels = qRound(2 * std::clamp(size, 0.5, kLargestSprite));
  const int key = half_pixels * (kStripeShape + 1) + shape;
  if (const auto known = sprites_.find(key); known != sprites_.end()) return known->second;

  size = half_pixels / 2.0;
  const int side = static_cast<int>(std::ceil(size)) + 2;
  if (next_.x() + side > kAtlasSide) {
    next_ = {0, next_.y() + std::exchange(row_height_, 0)};
  }
  const QRectF cell(next_, QSizeF(side, side));
  next_.rx() += side + 1;
  row_height_ = std::max(row_height_, side + 1);

  QPainter painter(&image_);
  if (shape == kStripeShape) {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.fillRect(QRectF(cell.left(), cell.center().y() - size / 2, side, size), Qt::white);
  } else {
    paint_marker(painter, cell.center(), size, {Qt::white, static_cast<Marker>(shape)});
  }
  return sprites_[key] = {QRectF(cell.topLeft() / kAtlasSide, cell.size() / kAtlasSide),
                          side / size};
}

}  // namespace joinscope
