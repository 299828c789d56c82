// The part of MapView that figures and web pages use.

#include <QLayout>
#include <algorithm>

#include "ui/render/map_view.hpp"

namespace joinscope {

namespace {

/// A layout would give the view its usual size back at its next turn.
void enable_layout_round(const QWidget& view, bool enabled) {
  QLayout* layout = view.parentWidget() != nullptr ? view.parentWidget()->layout() : nullptr;
  if (layout == nullptr) return;
  layout->setEnabled(enabled);
  if (enabled) layout->update();
}

}  // namespace

MapView::Pose::Pose(MapView& view, QSize size, double pixel_ratio)
    : view_(view),
      size_(size.expandedTo(view.minimumSize())),
      usual_size_(view.size()),
      usual_camera_(view.camera_),
      user_moved_(view.user_moved_) {
  const QSize seen = (view.size() - QSize(0, view.footer_.height(view.width()))).expandedTo({1, 1});
  const QPointF middle = view.to_world(QRectF(QPointF(), seen).center());
  enable_layout_round(view, false);
  view.posed_ratio_ = pixel_ratio;
  view.resize(size_);
  if (view.user_moved_) {
    const double shrink = std::min(static_cast<double>(size_.width()) / seen.width(),
                                   static_cast<double>(size_.height()) / seen.height());
    view.move_camera({middle, usual_camera_.scale * shrink});
  }
  view.keep_to_subject();
}

MapView::Pose::~Pose() {
  view_.posed_ratio_.reset();
  view_.user_moved_ = user_moved_;
  view_.resize(usual_size_);
  view_.move_camera(usual_camera_);
  view_.keep_to_subject();
  enable_layout_round(view_, true);
}

void MapView::Pose::hold_still() {
  view_.set_camera(Camera(view_.camera_));
}

Drawing MapView::Pose::draw() const {
  return record(size_, [this](QPainter& painter) { view_.paint_picture(painter, true); });
}

MapFooter MapView::footer() const {
  MapFooter footer = footer_;
  if (footer.legend.empty()) footer.legend = shared_legend_;
  return footer;
}

std::vector<std::pair<RowRef, QPointF>> MapView::marked_rows() const {
  std::vector<std::pair<RowRef, QPointF>> rows;
  const auto take = [&, sight = QRectF(rect())](const auto& mark) {
    if (const QPointF at = to_pixel(mark.at); mark.row && sight.contains(at))
      rows.emplace_back(*mark.row, at);
  };
  for (const auto& [level, layer] : layers_) {
    for (const MapPicture& picture : layer.pictures) take(picture);
    for (const MapMark& mark : layer.marks) take(mark);
  }
  return rows;
}

}  // namespace joinscope
