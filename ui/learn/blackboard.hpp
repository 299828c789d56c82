#pragma once

#include <QStackedWidget>

#include "ui/learn/lesson.hpp"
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

  [[nodiscard]] AppState& state() { return state_; }
  [[nodiscard]] Diagnosis& diagnosis() { return diagnosis_; }
  [[nodiscard]] TraversalMap& map() const { return *map_; }
  [[nodiscard]] CentredView& centred() const { return *centred_; }
  void set_look(const BoardLook& look);

 signals:
  /// The user wants this project and its settings in the Explore workspace.
  void explore_asked();

 private:
  QWidget* make_bar();
  void show_outcome();
  void show_miss();
  void draw_lune();
  void draw_queries();

  AppState state_;
  Diagnosis diagnosis_;
  TraversalMap* map_;
  CentredView* centred_;
  QStackedWidget* views_ = new QStackedWidget;
  Segmented* view_;
  QAction* edges_;
  QLabel* outcome_;
  BoardLook look_;
};

}  // namespace joinscope
