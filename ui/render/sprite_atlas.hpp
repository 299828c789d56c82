#pragma once

#include <QImage>
#include <QRectF>
#include <unordered_map>

#include "ui/render/marker.hpp"

namespace joinscope {

/// White shapes, each painted once at the very size at which it is shown.
class SpriteAtlas {
 public:
  struct Sprite {
    /// As a share of the image.
    QRectF place;
    /// The side of `place`, with its clear margin, in units of the shape's size.
    double extent;
  };

  static SpriteAtlas& shared();

  /// `size` is in device pixels.
  Sprite marker(Marker marker, double size);
  /// A horizontal stripe of this thickness.
  Sprite stripe(double thickness);
  [[nodiscard]] const QImage& image() const { return image_; }
  /// Starts over if room is running out. Call it only between sketches.
  void tidy();

 private:
  SpriteAtlas();
  Sprite find(int shape, double size);
  void clear();

  QImage image_;
  std::unordered_map<int, Sprite> sprites_;
  QPoint next_;
  int row_height_ = 0;
};

}  // namespace joinscope
