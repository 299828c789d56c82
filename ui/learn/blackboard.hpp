#pragma once

#include <QWidget>
#include <array>
#include <optional>

#include "ui/state/diagnosis.hpp"

class QLabel;
class QStackedWidget;

namespace joinscope {

class CentredView;
class Segmented;
class TraversalMap;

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

  void set_centred(bool centred);
  void set_edges(bool shown);
  /// Whether the map shows the way to the chosen miss.
  void set_explaining(bool explaining);
  /// Between these two data rows.
  void set_lune(std::optional<std::array<RowId, 2>> ends);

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
  QStackedWidget* views_;
  Segmented* view_;
  QAction* edges_;
  QLabel* outcome_;
  bool explaining_ = false;
  std::optional<std::array<RowId, 2>> lune_;
};

}  // namespace joinscope
