#pragma once

#include <QVariantAnimation>
#include <QWidget>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "ui/render/cloud_image.hpp"
#include "ui/render/drawing.hpp"
#include "ui/render/map_painting.hpp"

namespace joinscope {

/// A plane with a still cloud and any layers over it. The wheel zooms at the pointer, a drag pans,
/// a click picks, and a drag with Shift draws a lasso.
class MapView : public QWidget {
  Q_OBJECT

 public:
  explicit MapView(Jobs& jobs, QWidget* parent = nullptr);

  /// May be null. Until something is framed, the camera shows all of it.
  void set_cloud(CloudPtr cloud);
  [[nodiscard]] const CloudPtr& cloud() const { return cloud_; }
  [[nodiscard]] const QRectF& cloud_bounds() const { return cloud_bounds_; }
  /// Higher levels are drawn later. An empty layer clears its level.
  void set_layer(int level, MapLayer layer);
  void set_legend(std::vector<MapKey> legend);
  /// A line under the legend, for what the picture distorts or leaves out.
  void set_note(const QString& note);
  [[nodiscard]] const QString& note() const { return footer_.note; }
  /// Shown in the middle, over whatever else there is. Empty for none.
  void set_message(const QString& message);

  [[nodiscard]] const Camera& camera() const { return camera_; }
  /// As if the user had moved it.
  void set_camera(const Camera& camera);
  /// Names the part of the plane that matters. The camera keeps to it until the user moves it.
  void set_subject(const QRectF& world);
  /// The same in a short, smooth move.
  void glide_to(const QRectF& world);
  [[nodiscard]] bool gliding() const { return glide_.state() == QAbstractAnimation::Running; }
  [[nodiscard]] QRectF subject() const { return subject_.value_or(cloud_bounds_); }
  /// Goes back to the subject, and keeps to it again.
  void frame_subject();
  void frame_all();
  void zoom(double factor, QPointF pixel);
  /// From now on, whichever of the two cameras moves takes the other along.
  void link_camera(MapView& other);
  [[nodiscard]] QPointF to_pixel(QPointF world) const { return camera_.to_pixel(world, size()); }
  [[nodiscard]] QPointF to_world(QPointF pixel) const { return camera_.to_world(pixel, size()); }

  /// Marks come before the cloud.
  [[nodiscard]] std::optional<RowRef> row_at(QPointF pixel) const;
  /// What the card under the pointer says, if one is showing.
  [[nodiscard]] const std::optional<HoverCard>& hover_card() const { return card_; }
  /// Makes every drag a lasso, as Shift does, and lets Enter take a frame in the view's middle.
  void set_lasso(bool lasso);
  /// The finished picture, of a hidden view too.
  [[nodiscard]] QImage grab_frame();

  /// While it lives, the view has another size and no footer, and shows the same part of the plane.
  class Pose {
   public:
    /// `pixel_ratio` is for what stays an image, such as the cloud.
    Pose(MapView& view, QSize size, double pixel_ratio);
    ~Pose();
    Pose(const Pose&) = delete;
    Pose& operator=(const Pose&) = delete;

    /// From now on the camera stays, whatever the subject does.
    void hold_still();
    [[nodiscard]] Drawing draw() const;

   private:
    MapView& view_;
    QSize size_;
    QSize usual_size_;
    Camera usual_camera_;
    bool user_moved_;
  };
  /// What a figure of this view lists and notes.
  [[nodiscard]] MapFooter footer() const;
  /// For that, where the window shows the view's legend elsewhere.
  void set_shared_legend(std::vector<MapKey> legend) { shared_legend_ = std::move(legend); }
  /// The marks in sight that stand for a row, and their pixels.
  [[nodiscard]] std::vector<std::pair<RowRef, QPointF>> marked_rows() const;

  /// Fills the hover card. Without it there is none.
  std::function<HoverCard(RowRef)> describe_row;
  /// Whether a press at this place takes hold of something, so that it drags and does not pan.
  std::function<bool(QPointF world)> draggable_at;

 signals:
  void camera_changed();
  /// A click with the left button on a point.
  void picked(joinscope::RowRef row);
  /// Any click that was no drag, on a point or not.
  void clicked(QPointF world, Qt::MouseButton button, Qt::KeyboardModifiers modifiers);
  void drag_started(QPointF world);
  void dragged(QPointF world);
  void drag_finished(QPointF world);
  void lassoed(const QPolygonF& world);

 protected:
  /// During a Pose the footer takes no room.
  [[nodiscard]] bool posing() const { return posed_ratio_.has_value(); }
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  enum class Gesture : std::uint8_t { kNone, kPress, kPan, kDrag, kLasso };

  void redraw();
  void move_camera(const Camera& camera);
  void keep_to_subject();
  [[nodiscard]] Camera fitted(const QRectF& world) const;
  [[nodiscard]] QImage compose(bool wait);
  void paint_picture(QPainter& painter, bool wait);
  void paint_layers(QPainter& painter) const;
  [[nodiscard]] double pixel_ratio() const { return posed_ratio_.value_or(devicePixelRatio()); }
  void paint_cloud(QPainter& painter, bool wait);
  void paint_message(QPainter& painter) const;
  void paint_lasso(QPainter& painter) const;
  [[nodiscard]] QRectF lasso_frame() const;
  void finish_lasso(QPolygonF pixels);
  void add_overview(QPainter& painter, bool wait);
  [[nodiscard]] std::optional<std::pair<RowRef, QPointF>> hit(QPointF pixel) const;
  void hover(QPointF pixel);

  CloudPtr cloud_;
  QRectF cloud_bounds_;
  CloudImage backdrop_;
  CloudImage overview_;
  std::map<int, MapLayer> layers_;
  MapFooter footer_;
  std::vector<MapKey> shared_legend_;
  /// Set during a Pose.
  std::optional<double> posed_ratio_;
  QString message_;
  /// Null when it has to be drawn anew.
  QImage frame_;

  Camera camera_;
  std::optional<QRectF> subject_;
  bool user_moved_ = false;
  QVariantAnimation glide_;
  Camera glide_start_;

  Gesture gesture_ = Gesture::kNone;
  QPointF last_pixel_;
  bool lasso_mode_ = false;
  QPolygonF lasso_;
  std::optional<HoverCard> card_;
  QPointF card_point_;
};

}  // namespace joinscope
