#pragma once

#include "ui/learn/diagrams.hpp"
#include "ui/learn/lesson.hpp"
#include "ui/render/map_view.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// Shows one of the lessons' diagrams for the run and the step of a state.
class DiagramView : public MapView {
 public:
  explicit DiagramView(AppState& state);

  /// A view that is no diagram leaves it idle.
  void show_diagram(BoardView view, ProjectionKind map);

 private:
  void refresh();
  void draw();

  AppState& state_;
  BoardView view_ = BoardView::kMap;
  ProjectionKind map_ = ProjectionKind::kPca;
  Derived<DiagramPainter> painter_;
};

}  // namespace joinscope
