#pragma once

#include <QStackedWidget>

#include "ui/building/build_player.hpp"
#include "ui/learn/diagram_view.hpp"
#include "ui/learn/rehearsal.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {

/// The views that lessons and the sandbox draw on, with the project that they show. That is not
/// the window's project, so that a lesson disturbs nobody's work.
class Blackboard : public QWidget {
  Q_OBJECT

 public:
  explicit Blackboard(AppState& window_state);
  ~Blackboard() override;

  [[nodiscard]] AppState& state() { return state_; }
  [[nodiscard]] Diagnosis& diagnosis() { return diagnosis_; }
  [[nodiscard]] TraversalMap& map() const { return *map_; }
  [[nodiscard]] CentredView& centred() const { return *centred_; }
  [[nodiscard]] BuildSource& build() { return build_; }
  /// The one that is showing.
  [[nodiscard]] MapView& picture() const;
  void set_look(const BoardLook& look);
  void show_view(BoardView view);
  /// Shows a step of a lesson. One that plays is at its end, or with `play` starts as soon as it
  /// can.
  void stage(const Rehearsal& lesson, const RehearsedStep& step, bool play = false);
  /// Turns to the build, and plays it.
  void play_build();

 signals:
  /// The user wants this project and its settings in the Explore workspace.
  void explore_asked();

 private:
  QWidget* make_bar();
  void play_if_traced();
  void show_outcome();
  void show_miss();
  void draw_lune();
  void draw_queries();

  AppState state_;
  Diagnosis diagnosis_;
  BuildSource build_{state_};
  TraversalMap* map_;
  CentredView* centred_;
  TreeView* tree_;
  DiagramView* diagram_;
  BuildPlayer* player_;
  /// The search with its controls, or the build with its own.
  QStackedWidget* pages_ = new QStackedWidget;
  QWidget* controls_ = nullptr;
  QStackedWidget* views_ = new QStackedWidget;
  Segmented* view_;
  QAction* edges_;
  QLabel* outcome_;
  BoardLook look_;
  /// The staged run is to play as soon as it has been traced.
  bool play_pending_ = false;
};

}  // namespace joinscope
