#pragma once

#include <QUndoStack>

#include "ui/learn/blackboard.hpp"
#include "ui/learn/sandbox.hpp"

namespace joinscope {

/// What a click on the map does.
enum class SandboxTool : std::uint8_t { kSelect, kAddData, kAddQuery, kDelete };

/// Turns the mouse and the keys into edits of a scene, and keeps the blackboard's project in line
/// with it. The scene is kept from one session to the next.
class SandboxEditor : public QObject {
 public:
  explicit SandboxEditor(Blackboard& board);

  [[nodiscard]] QUndoStack& history() { return history_; }
  /// Starts the blackboard afresh with `scene`, as a step of the history.
  void replace(const SandboxScene& scene);
  /// Only an active editor touches the blackboard.
  void set_active(bool active);
  void set_tool(SandboxTool tool) { tool_ = tool; }
  void set_index_kind(IndexKind kind);

  /// Beside the selected point.
  void add(Side side);
  void remove_selected();
  /// By a few pixels; y points up.
  void nudge(QPointF direction);
  /// Goes through the queries and then the data.
  void select_next(int by);
  void set_threshold(double threshold);
  void widen(double factor);

 private:
  class Step;

  /// Makes the changes to `scene_` since the last call one step of the history.
  void commit();
  void drag_threshold(double threshold);
  [[nodiscard]] std::optional<RowRef> point_at(QPointF world) const;
  [[nodiscard]] std::optional<QPointF> place_of(RowRef row) const;
  [[nodiscard]] bool is_on_circle(QPointF world) const;
  void click(QPointF world, Qt::MouseButton button, Qt::KeyboardModifiers modifiers);
  void add(Side side, QPointF world);
  void drag_to(QPointF world);
  void select(RowRef row);
  void draw_selection();
  void catch_up();

  Blackboard& board_;
  bool active_ = false;
  SandboxTool tool_ = SandboxTool::kSelect;
  RowRef selected_{Side::kQuery, 0};
  RowId query_ = 0;
  IndexKind kind_ = IndexKind::kNsg;
  bool dragging_circle_ = false;
  /// As it is, as it was before the drag that is under way, and as the blackboard last got it.
  SandboxScene scene_;
  SandboxScene committed_;
  SandboxScene shown_;
  QUndoStack history_;
};

}  // namespace joinscope
