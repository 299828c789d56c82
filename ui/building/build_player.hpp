#pragma once

#include <QElapsedTimer>
#include <QSlider>
#include <QTimer>
#include <functional>

#include "ui/building/build_picture.hpp"
#include "ui/building/build_source.hpp"
#include "ui/render/map_view.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// Plays the build of a source, which it wants while it is showing. A click on a point follows
/// that one, and a click with Ctrl asks about the edge to it.
class BuildPlayer : public QWidget {
 public:
  /// Chooses a step of a record.
  using Cue = std::function<std::size_t(const BuildRecord&)>;

  explicit BuildPlayer(BuildSource& source);

  [[nodiscard]] MapView& view() const { return *view_; }
  /// Goes to that step, now or once the record has come, and may play from there.
  void cue(Cue step, bool play = false);

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  QLayout* make_controls();
  void take_source();
  void draw();
  void go_to(std::size_t step);
  /// To the nearest step in that direction, 1 or -1, that starts a stage.
  void pass_stage(int direction);
  void set_playing(bool playing);
  void tick();
  void click(QPointF world, Qt::MouseButton button, Qt::KeyboardModifiers modifiers);
  [[nodiscard]] std::size_t step() const { return static_cast<std::size_t>(slider_->value()); }

  BuildSource& source_;
  /// It stays for show while a newer one is on its way.
  BuildRecordPtr record_;
  std::optional<BuildPlane> plane_;
  ProjectionPtr map_;
  NodeId asked_ = kNoNode;
  Cue cue_;
  bool cue_plays_ = false;
  QTimer timer_;
  QElapsedTimer clock_;
  /// Seconds of play that no step has used yet.
  double due_ = 0;

  MapView* view_;
  QSlider* slider_ = new QSlider(Qt::Horizontal);
  QAction* play_ = nullptr;
  Segmented* scope_;
  QLabel* position_;
  QLabel* sentence_;
};

/// The first step of this stage that is the watched node's own, or of any node if none is watched.
/// Without one, the last step.
std::size_t first_step_of(const BuildRecord& record, BuildStage stage);

}  // namespace joinscope
