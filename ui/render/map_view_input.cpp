// The part of MapView that answers the mouse and the keys.

#include <QApplication>
#include <QMouseEvent>
#include <cmath>
#include <utility>

#include "ui/render/map_pictures.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {

std::optional<std::pair<RowRef, QPointF>> MapView::hit(QPointF pixel) const {
  const double reach = theme().scaled(8);
  std::optional<std::pair<RowRef, QPointF>> found;
  double least = reach;
  for (const auto& [level, layer] : layers_) {
    for (const MapMark& mark : layer.marks) {
      const QPointF at = to_pixel(mark.at);
      if (const double gap = QLineF(at, pixel).length(); mark.row && gap <= least) {
        least = gap;
        found = {*mark.row, at};
      }
    }
  }
  if (found || !cloud_) return found;
  for (const auto& [level, layer] : layers_) {
    for (const MapPicture& picture : layer.pictures) {
      if (picture.row && picture_box(picture, camera_, size()).contains(pixel))
        return std::pair(*picture.row, to_pixel(picture.at));
    }
  }
  const auto row = nearest_point(*cloud_, to_world(pixel), reach / camera_.scale);
  if (!row) return std::nullopt;
  return std::pair(*row, to_pixel(to_qt(cloud_->map->at(*row))));
}

std::optional<RowRef> MapView::row_at(QPointF pixel) const {
  const auto found = hit(pixel);
  return found ? std::optional(found->first) : std::nullopt;
}

void MapView::set_lasso(bool lasso) {
  lasso_mode_ = lasso;
  setCursor(lasso ? Qt::CrossCursor : Qt::ArrowCursor);
  update();
}

QRectF MapView::lasso_frame() const {
  QRectF frame(QPointF(), QSizeF(size()) / 3);
  frame.moveCenter(QRectF(rect()).center());
  return frame;
}

void MapView::finish_lasso(QPolygonF pixels) {
  for (QPointF& corner : pixels) corner = to_world(corner);
  update();
  emit lassoed(pixels);
}

void MapView::hover(QPointF pixel) {
  const auto found = describe_row ? hit(pixel) : std::nullopt;
  if (found || card_) update();
  if (!found) {
    card_.reset();
  } else if (!card_ || card_point_ != found->second) {
    card_ = describe_row(found->first);
    card_point_ = found->second;
  }
  if (!lasso_mode_) {
    setCursor(draggable_at && draggable_at(to_world(pixel)) ? Qt::OpenHandCursor : Qt::ArrowCursor);
  }
}

void MapView::mousePressEvent(QMouseEvent* event) {
  if (gesture_ != Gesture::kNone) return;
  last_pixel_ = event->position();
  gesture_ = Gesture::kPress;
}

void MapView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF pixel = event->position();
  if (event->buttons() == Qt::NoButton) gesture_ = Gesture::kNone;
  if (gesture_ == Gesture::kPress) {
    if (QLineF(last_pixel_, pixel).length() < 4) return;
    const bool left = event->buttons() == Qt::LeftButton;
    card_.reset();
    if (left && (lasso_mode_ || event->modifiers().testFlag(Qt::ShiftModifier))) {
      gesture_ = Gesture::kLasso;
      lasso_ = {last_pixel_};
    } else if (left && draggable_at && draggable_at(to_world(last_pixel_))) {
      gesture_ = Gesture::kDrag;
      emit drag_started(to_world(last_pixel_));
    } else {
      gesture_ = Gesture::kPan;
    }
  }
  switch (gesture_) {
    case Gesture::kPan:
      set_camera({camera_.centre + to_world(last_pixel_) - to_world(pixel), camera_.scale});
      last_pixel_ = pixel;
      break;
    case Gesture::kDrag:
      emit dragged(to_world(pixel));
      break;
    case Gesture::kLasso:
      lasso_ << pixel;
      update();
      break;
    default:
      hover(pixel);
  }
}

void MapView::mouseReleaseEvent(QMouseEvent* event) {
  const QPointF world = to_world(event->position());
  const Gesture ended = std::exchange(gesture_, Gesture::kNone);
  if (ended == Gesture::kPress) {
    const auto row = row_at(event->position());
    if (row && event->button() == Qt::LeftButton) emit picked(*row);
    emit clicked(world, event->button(), event->modifiers());
  } else if (ended == Gesture::kDrag) {
    emit drag_finished(world);
  } else if (ended == Gesture::kLasso) {
    finish_lasso(lasso_);
  }
}

void MapView::wheelEvent(QWheelEvent* event) {
  zoom(std::pow(1.25, event->angleDelta().y() / 120.0), event->position());
}

void MapView::keyPressEvent(QKeyEvent* event) {
  const auto pan = [this](double right, double up) {
    set_camera({camera_.centre + QPointF(right, up) * (60 / camera_.scale), camera_.scale});
  };
  const bool control = event->modifiers().testFlag(Qt::ControlModifier);
  const int key = event->key();
  if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) {
    zoom(key == Qt::Key_Minus ? 1 / 1.4 : 1.4, QRectF(rect()).center());
  } else if (control && (key == Qt::Key_Left || key == Qt::Key_Right)) {
    pan(key == Qt::Key_Left ? -1 : 1, 0);
  } else if (control && (key == Qt::Key_Up || key == Qt::Key_Down)) {
    pan(0, key == Qt::Key_Up ? 1 : -1);
  } else if (key == Qt::Key_F) {
    frame_subject();
  } else if (lasso_mode_ && (key == Qt::Key_Return || key == Qt::Key_Enter)) {
    finish_lasso(lasso_frame());
  } else {
    QWidget::keyPressEvent(event);
  }
}

void MapView::leaveEvent(QEvent* /*event*/) {
  card_.reset();
  update();
}

}  // namespace joinscope
