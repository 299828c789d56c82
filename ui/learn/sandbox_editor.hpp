#pragma once

#include <QObject>
#include <cstdint>
#include <optional>

#include "ui/learn/sandbox.hpp"

namespace joinscope {

class Blackboard;

/// What a click on the map does.
enum class SandboxTool : std::uint8_t { kSelect, kAddData, kAddQuery, kDelete };

/// Turns the mouse and the keys into edits of the sandbox, and keeps the blackboard's project in
/// line with its scene.
class SandboxEditor : public QObject {
 public:
  SandboxEditor(Sandbox& sandbox, Blackboard& board);

  /// Only an active editor touches the blackboard.
  void set_active(bool active);
  void set_tool(SandboxTool tool) { tool_ = tool; }

  /// Beside the selected point.
  void add(Side side);
  void remove_selected();
  /// By a few pixels; y points up.
  void nudge(QPointF direction);
  /// Goes through the queries and then the data.
  void select_next(int by);
  void set_threshold(double threshold);
  /// Multiplies the threshold, as one step of the history.
  void widen(double factor);

 private:
  [[nodiscard]] std::optional<RowRef> point_at(QPointF world) const;
  [[nodiscard]] std::optional<QPointF> place_of(RowRef row) const;
  [[nodiscard]] bool is_on_circle(QPointF world) const;
  void click(QPointF world, Qt::MouseButton button);
  void add(Side side, QPointF world);
  void drag_to(QPointF world);
  void select(RowRef row);
  void draw_selection();
  void catch_up();

  Sandbox& sandbox_;
  Blackboard& board_;
  bool active_ = false;
  SandboxTool tool_ = SandboxTool::kSelect;
  RowRef selected_{Side::kQuery, 0};
  RowId query_ = 0;
  bool dragging_circle_ = false;
  /// What the blackboard was last given.
  SandboxScene shown_;
};

}  // namespace joinscope
