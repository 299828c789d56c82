#include "ui/render/map_view.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ui/render/map_pictures.hpp"
#include "ui/render/stage.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

/// Pixels for a unit, so that `world` fills `room`. A single point has no such scale.
std::optional<double> scale_to_fit(const QRectF& world, QSizeF room) {
  const double units = std::max(world.width() / std::max(room.width(), 1.0),
                                world.height() / std::max(room.height(), 1.0));
  return units > 0 ? std::optional(1 / units) : std::nullopt;
}

/// The edges of the view move evenly, so that what both cameras see stays in sight.
Camera between(const Camera& from, const Camera& to, double share) {
  if (share >= 1) return to;
  return {from.centre + (to.centre - from.centre) * share,
          1 / std::lerp(1 / from.scale, 1 / to.scale, share)};
}

}  // namespace

MapView::MapView(Jobs& jobs, QWidget* parent)
    : QWidget(parent),
      backdrop_(jobs, [this] { redraw(); }),
      overview_(jobs, [this] { redraw(); }) {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setMinimumSize(200, 140);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setAccessibleName(tr("Map"));
  connect(&theme(), &Theme::changed, this, &MapView::keep_to_subject);

  glide_.setStartValue(0.0);
  glide_.setEndValue(1.0);
  glide_.setDuration(static_cast<int>(jobs.paced(std::chrono::milliseconds(350)).count()));
  glide_.setEasingCurve(QEasingCurve::OutCubic);
  connect(&glide_, &QVariantAnimation::valueChanged, this, [this](const QVariant& share) {
    move_camera(between(glide_start_, fitted(subject()), share.toDouble()));
  });
}

void MapView::set_cloud(CloudPtr cloud) {
  const bool same_map = cloud && cloud_ && cloud->map == cloud_->map;
  // The next refinement of a map may replace its picture in place; any other map may not.
  if (!cloud || !cloud_ || cloud->map->kind != cloud_->map->kind) {
    backdrop_.clear();
    overview_.clear();
  }
  cloud_ = std::move(cloud);
  if (!same_map) cloud_bounds_ = cloud_ ? bounds_of(*cloud_->map) : QRectF();
  card_.reset();
  keep_to_subject();
}

void MapView::set_layer(int level, MapLayer layer) {
  layers_[level] = std::move(layer);
  redraw();
}

void MapView::set_legend(std::vector<MapKey> legend) {
  footer_.legend = std::move(legend);
  keep_to_subject();
}

void MapView::set_note(const QString& note) {
  if (std::exchange(footer_.note, note) != note) keep_to_subject();
}

void MapView::set_message(const QString& message) {
  if (std::exchange(message_, message) != message) redraw();
}

void MapView::set_camera(const Camera& camera) {
  user_moved_ = true;
  glide_.stop();
  move_camera(camera);
}

void MapView::set_subject(const QRectF& world) {
  subject_ = world;
  keep_to_subject();
}

void MapView::glide_to(const QRectF& world) {
  if (std::exchange(subject_, world) == world || user_moved_) return;
  if (!isVisible()) return keep_to_subject();
  glide_.stop();
  glide_start_ = camera_;
  glide_.start();
}

void MapView::frame_subject() {
  user_moved_ = false;
  keep_to_subject();
}

void MapView::frame_all() {
  if (cloud_) set_camera(fitted(cloud_bounds_));
}

void MapView::zoom(double factor, QPointF pixel) {
  const double usual = fitted(cloud_ ? cloud_bounds_ : subject_.value_or(QRectF())).scale;
  const double scale = std::clamp(camera_.scale * factor, std::min(camera_.scale, usual / 8),
                                  std::max(camera_.scale, usual * 1e5));
  const QPointF anchor = to_world(pixel);
  set_camera({anchor + (camera_.centre - anchor) * (camera_.scale / scale), scale});
}

void MapView::link_camera(MapView& other) {
  const auto lead = [](MapView* leader, MapView* follower) {
    connect(leader, &MapView::camera_changed, follower, [leader, follower] {
      follower->user_moved_ = leader->user_moved_;
      follower->move_camera(leader->camera_);
    });
  };
  lead(this, &other);
  lead(&other, this);
}

void MapView::redraw() {
  frame_ = {};
  update();
}

void MapView::move_camera(const Camera& camera) {
  if (std::exchange(camera_, camera) == camera) return;
  card_.reset();
  redraw();
  emit camera_changed();
}

void MapView::keep_to_subject() {
  glide_.stop();
  // What is being dragged must stay under the pointer.
  if (!user_moved_ && gesture_ != Gesture::kDrag) {
    move_camera(fitted(subject()));
  }
  redraw();
}

Camera MapView::fitted(const QRectF& world) const {
  const double footer = posed_ratio_ ? 0 : footer_.height(width());
  const double margin = 2 * theme().scaled(22);
  const QSizeF room(width() - margin, height() - footer - margin);
  const double scale =
      scale_to_fit(world, room).value_or(scale_to_fit(cloud_bounds_, room).value_or(100));
  return {world.center() - QPointF(0, footer / 2 / scale), scale};
}

QImage MapView::grab_frame() {
  return compose(true);
}

QImage MapView::compose(bool wait) {
  QImage frame(size() * devicePixelRatio(), QImage::Format_RGB32);
  frame.setDevicePixelRatio(devicePixelRatio());
  frame.fill(theme().colours().canvas);
  QPainter painter(&frame);
  paint_picture(painter, wait);
  painter.end();
  return frame;
}

void MapView::paint_layers(QPainter& painter) const {
  Sketch sketch = stage_serves(painter) ? Sketch(size(), devicePixelRatio(), Qt::transparent)
                                        : Sketch(size(), painter);
  for (const auto& [level, layer] : layers_) sketch_layer(sketch, layer, camera_, size());
  if (!sketch.vertices().empty()) painter.drawImage(0, 0, render_scene(sketch));
}

void MapView::paint_picture(QPainter& painter, bool wait) {
  if (cloud_) paint_cloud(painter, wait);
  for (const auto& [level, layer] : layers_)
    paint_pictures(painter, layer.pictures, camera_, size());
  painter.setRenderHint(QPainter::Antialiasing);
  paint_layers(painter);
  std::vector<QRectF> taken;
  std::for_each(layers_.rbegin(), layers_.rend(), [&](const auto& layer) {
    paint_labels(painter, layer.second.labels, camera_, size(), taken);
  });
  if (!posed_ratio_) footer_.paint(painter, size());
  if (cloud_ && !posed_ratio_) add_overview(painter, wait);
  if (!message_.isEmpty()) paint_message(painter);
}

void MapView::paint_cloud(QPainter& painter, bool wait) {
  const CloudView view{camera_, size(), pixel_ratio(), theme().colours().canvas.rgb(),
                       theme().type_scale()};
  backdrop_.request(cloud_, view, wait);
  backdrop_.paint(painter, view);
}

void MapView::paint_message(QPainter& painter) const {
  const Colours& colours = theme().colours();
  painter.setFont(theme().font(1.05));
  constexpr int kFlags = Qt::AlignCenter | static_cast<int>(Qt::TextWordWrap);
  const QRect box = painter.boundingRect(rect().adjusted(40, 0, -40, 0), kFlags, message_);
  painter.setPen(colours.border);
  painter.setBrush(colours.window);
  painter.drawRoundedRect(QRectF(box).adjusted(-16.5, -10.5, 16.5, 10.5), 8, 8);
  painter.setPen(colours.text);
  painter.drawText(box, kFlags, message_);
}

void MapView::add_overview(QPainter& painter, bool wait) {
  const QRectF seen = QRectF(to_world({0, 0}), to_world(QPointF(width(), height()))).normalized();
  const QRectF part = seen & cloud_bounds_;
  const bool mostly_seen =
      part.width() * part.height() >= 0.6 * cloud_bounds_.width() * cloud_bounds_.height();
  if (mostly_seen || width() < 380 || height() < 260) return;

  const QSize inset = QSize(104, 78) * theme().type_scale();
  const CloudView view{
      {cloud_bounds_.center(), scale_to_fit(cloud_bounds_, inset - QSize(8, 8)).value_or(1)},
      inset,
      devicePixelRatio(),
      theme().colours().canvas.rgb()};
  overview_.request(cloud_, view, wait);
  if (overview_.image().isNull()) return;
  const QRectF marked(view.camera.to_pixel(seen.bottomLeft(), inset),
                      view.camera.to_pixel(seen.topRight(), inset));
  paint_overview(painter, overview_.image(),
                 QRectF(QPointF(width() - inset.width() - 10, 10), inset), marked);
}

void MapView::paint_lasso(QPainter& painter) const {
  const Colours& colours = theme().colours();
  painter.setPen(QPen(colours.accent, 1.5, Qt::DashLine));
  painter.setBrush(with_alpha(colours.accent, 0.1));
  if (gesture_ == Gesture::kLasso) {
    painter.drawPolygon(lasso_);
  } else if (lasso_mode_ && hasFocus()) {
    painter.drawRect(lasso_frame());
    const QPointF top(lasso_frame().center().x(), lasso_frame().top());
    const MapLabel hint{to_world(top),
                        tr("Draw round the points, or press Enter for this frame"),
                        colours.text,
                        {0, -14}};
    std::vector<QRectF> taken;
    paint_labels(painter, {hint}, camera_, size(), taken);
  }
}

void MapView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (is_recording(painter)) {
    painter.fillRect(rect(), theme().colours().canvas);
    return paint_picture(painter, true);
  }
  if (frame_.isNull() || frame_.devicePixelRatio() != devicePixelRatio()) frame_ = compose(false);
  painter.drawImage(0, 0, frame_);
  painter.setRenderHint(QPainter::Antialiasing);
  paint_lasso(painter);
  if (card_) paint_hover_card(painter, *card_, card_point_, size());
  if (hasFocus() && window()->testAttribute(Qt::WA_KeyboardFocusChange)) {
    painter.setPen(QPen(theme().colours().accent, 2));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(rect().adjusted(1, 1, -1, -1));
  }
}

void MapView::resizeEvent(QResizeEvent* /*event*/) {
  keep_to_subject();
}

}  // namespace joinscope
