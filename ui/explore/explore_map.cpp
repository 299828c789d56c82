#include "ui/explore/explore_map.hpp"

#include <utility>

#include "ui/widgets/rows.hpp"

namespace joinscope {

ExploreMap::ExploreMap(AppState& state, Diagnosis& diagnosis)
    : TraversalMap(state.jobs()), state_(state), colour_job_(state.jobs(), {}, JobKind::kDrawing) {
  connect(&state.play_head(), &PlayHead::moved, this, &ExploreMap::show_step);
  connect(&state.play_head(), &PlayHead::mode_changed, this, &ExploreMap::show_step);
  connect(&diagnosis, &Diagnosis::choice_changed, this, [this, &diagnosis] {
    if (diagnosis.run()) set_miss(diagnosis.chosen());
  });
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    colour_job_.cancel();
    if (fresh || !state_.projections().projection()) set_coloured_cloud(nullptr);
    set_layer(kNameLevel, {});
  });
  connect(&state.projections(), &ProjectionSource::changed, this, &ExploreMap::recolour);
  connect(&theme(), &Theme::changed, this, &ExploreMap::recolour);
  connect(&state, &AppState::selection_changed, this, &ExploreMap::show_selection);
  connect(&state, &AppState::inputs_changed, this, [this] {
    if (colouring_ == Colouring::kOod || tree_shown_) recolour();
  });
  connect(&state, &AppState::join_changed, this, [this] {
    if (colouring_ == Colouring::kRecall || colouring_ == Colouring::kSteps) recolour();
  });
  connect(this, &MapView::lassoed, this, &ExploreMap::select_within);
}

void ExploreMap::set_colouring(Colouring colouring) {
  if (std::exchange(colouring_, colouring) != colouring) recolour();
}

void ExploreMap::set_tree_shown(bool shown) {
  if (std::exchange(tree_shown_, shown) != shown) recolour();
}

void ExploreMap::set_queries_done(std::size_t done) {
  if (std::exchange(done_, done) != done) recolour();
}

std::shared_ptr<const QueryTree> ExploreMap::shown_tree() const {
  return tree_shown_ && state_.inputs() ? state_.inputs()->tree : nullptr;
}

void ExploreMap::show_step() {
  const PlayHead& head = state_.play_head();
  const std::size_t step = head.at_end() ? SIZE_MAX : head.step();
  set_step(step);
  if (head.run() != run()) {
    set_run(head.run());
    draw_family();
  }
  // In play, a glance at each far seed would only make the picture lurch.
  track(step, !head.playing());
}

void ExploreMap::recolour() {
  // A running job is left to finish, so that a stream of changes still gets pictures.
  recolour_again_ = colour_job_.running();
  if (recolour_again_ || !state_.project() || !state_.projections().projection()) return;
  ColouringInputs inputs(state_, colouring_);
  inputs.tree = shown_tree();
  inputs.done = done_;
  colour_job_.start([inputs](const Progress&) { return colour_cloud(inputs); },
                    [this](ColouredCloud coloured) {
                      set_coloured_cloud(std::move(coloured.cloud));
                      set_extra_legend(std::move(coloured.legend));
                      draw_family();
                      draw_names();
                      if (recolour_again_) recolour();
                    });
}

void ExploreMap::show_selection() {
  std::vector<RowRef> rows;
  for (const RowId row : state_.selection().data) rows.push_back({Side::kData, row});
  for (const RowId row : state_.selection().queries) rows.push_back({Side::kQuery, row});
  set_selected_rows(std::move(rows));
  recolour();
}

void ExploreMap::draw_family() {
  MapLayer layer;
  std::vector<RowRef> family;
  const auto tree = shown_tree();
  const auto place = [this](RowId query) { return place_of(RowRef{Side::kQuery, query}); };
  if (tree && run() && tree == run()->inputs.tree && place(run()->trace().query)) {
    const RowId query = run()->trace().query;
    const QColor colour = theme().style(Role::kQuery).colour;
    const auto add = [&](RowId relative, const QString& title, double size, bool dashed) {
      const auto at = place(relative);
      if (!at) return;
      family.push_back({Side::kQuery, relative});
      layer.lines.push_back({*at, *place(query), colour, dashed ? 1.5 : 2.5, dashed});
      layer.marks.push_back({*at,
                             {with_alpha(colour, 0.75), Marker::kStar},
                             size,
                             query_ref(run()->inputs.workload, relative),
                             true});
      layer.labels.push_back({*at, title, colour, {0, -18}});
    };
    if (tree->parent[query] != kNoRow) add(tree->parent[query], tr("parent"), 17, false);
    for (const RowId child : tree->children[query]) add(child, tr("child"), 13, true);
  }
  set_layer(kTraversalLevel + 1, std::move(layer));
  set_also_framed(std::move(family));
}

void ExploreMap::draw_names() {
  MapLayer layer;
  const Workload& workload = state_.workload();
  const auto add = [&](Side side, const std::vector<Point2>& points) {
    for (RowId row = 0; row < points.size(); ++row) {
      if (auto label = name_label(workload, {side, row}, to_qt(points[row]))) {
        layer.labels.push_back(std::move(*label));
      }
    }
  };
  if (names_fit(workload)) {
    add(Side::kQuery, cloud()->map->queries);
    add(Side::kData, cloud()->map->data);
  }
  set_layer(kNameLevel, std::move(layer));
}

void ExploreMap::select_within(const QPolygonF& outline) {
  if (!cloud()) return;
  const Projection& map = *cloud()->map;
  const bool self_join = map.queries.empty();
  Selection selection{tr("Lasso"), points_within(self_join ? map.data : map.queries, outline)};
  if (!self_join) selection.data = points_within(map.data, outline);
  state_.set_selection(std::move(selection));
}

}  // namespace joinscope
