#include "ui/learn/diagram_view.hpp"

#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

using DiagramMaker = DiagramPainter (*)(const DiagramScene&, const Progress&);

DiagramMaker maker_of(BoardView view) {
  switch (view) {
    case BoardView::kWalks:
      return walks_diagram;
    case BoardView::kTraffic:
      return traffic_diagram;
    case BoardView::kGraphs:
      return graphs_diagram;
    case BoardView::kLayers:
      return layers_diagram;
    case BoardView::kNeighbours:
      return neighbours_diagram;
    default:
      return nullptr;
  }
}

}  // namespace

DiagramView::DiagramView(AppState& state)
    : MapView(state.jobs()),
      state_(state),
      painter_(
          state.jobs(), tr("Drawing the picture"), [this] { refresh(); }, JobKind::kForeground) {
  painter_.show_errors_here();
  connect(&state, &AppState::run_changed, this, &DiagramView::refresh);
  connect(&state.play_head(), &PlayHead::moved, this, &DiagramView::draw);
  connect(&theme(), &Theme::changed, this, [this] {
    set_cloud(nullptr);
    draw();
  });
}

void DiagramView::show_diagram(BoardView view, ProjectionKind map) {
  if (view != view_ || map != map_) painter_.clear();
  view_ = view;
  map_ = map;
  setAccessibleName(about(view).title);
  refresh();
  frame_subject();
}

void DiagramView::refresh() {
  const DiagramMaker make = maker_of(view_);
  const QueryRunPtr run = state_.run_is_current() ? state_.run() : nullptr;
  painter_.get_if(
      make != nullptr && run, std::tuple(run, view_, map_),
      [make, run, key = state_.key(), kind = map_](const Progress& progress) {
        const auto& [project, spec] = key;
        return make({project, spec, run, project.projection(spec, kind, progress)}, progress);
      });
  if (run) {
    describe_row = [run](RowRef row) {
      return row_card(run->inputs.workload, row, run->trace().query, run->trace().question);
    };
  }
  set_message(painter_.error());
  draw();
}

void DiagramView::draw() {
  // The last picture stays until the next has come.
  if (!painter_.value() && painter_.last() && painter_.error().isEmpty()) return;
  BoardDiagram diagram =
      painter_.value() ? (*painter_.value())(state_.play_head().step()) : BoardDiagram();
  if (diagram.cloud != (cloud() ? cloud()->map : nullptr)) {
    const Colours& colours = theme().colours();
    set_cloud(diagram.cloud
                  ? std::make_shared<const Cloud>(Cloud{
                        diagram.cloud, {colours.data_cloud.rgb()}, {colours.query_cloud.rgb()}})
                  : nullptr);
  }
  set_layer(0, std::move(diagram.layer));
  set_legend(std::move(diagram.legend));
  set_note(diagram.note);
  set_subject(diagram.subject);
}

}  // namespace joinscope
