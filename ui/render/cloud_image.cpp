#include "ui/render/cloud_image.hpp"

#include <utility>

namespace joinscope {

CloudImage::CloudImage(Jobs& jobs, std::function<void()> redrawn)
    : job_(jobs, {}, JobKind::kDrawing), redrawn_(std::move(redrawn)) {}

void CloudImage::request(const CloudPtr& cloud, const CloudView& view, bool wait) {
  constexpr std::size_t kDrawnAtOnce = 8000;
  if (cloud == drawn_cloud_ && view == drawn_view_) return;
  const auto keep = [this, cloud, view](QImage image) {
    image_ = std::move(image);
    drawn_cloud_ = cloud;
    drawn_view_ = view;
  };
  if (wait || cloud->size() <= kDrawnAtOnce) {
    job_.cancel();
    keep(draw_cloud(*cloud, view));
  } else if (!job_.running()) {
    // A running job is left to finish: a long drag would otherwise never get a new picture.
    job_.start([cloud, view](const Progress&) { return draw_cloud(*cloud, view); },
               [this, keep](QImage image) {
                 keep(std::move(image));
                 redrawn_();
               });
  }
}

void CloudImage::paint(QPainter& painter, const CloudView& view) const {
  // Magnified any further, a dot would be a slab, and the picture too large for the painter.
  constexpr double kMostMagnified = 16;
  if (image_.isNull() || view.camera.scale > kMostMagnified * drawn_view_.camera.scale) return;
  const auto moved = [&](QPointF corner) {
    return view.camera.to_pixel(drawn_view_.camera.to_world(corner, drawn_view_.size), view.size);
  };
  const QRectF whole(QPointF(), drawn_view_.size);
  const QRectF place(moved(whole.topLeft()), moved(whole.bottomRight()));
  if (place.intersects(QRectF(QPointF(), view.size))) painter.drawImage(place, image_);
}

void CloudImage::clear() {
  job_.cancel();
  image_ = {};
  drawn_cloud_.reset();
}

}  // namespace joinscope
