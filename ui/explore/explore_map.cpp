#include "ui/explore/explore_map.hpp"

#include <utility>

#include "ui/widgets/rows.hpp"

namespace joinscope {

ExploreMap::ExploreMap(AppState& state, Diagnosis& diagnosis) : DataMap(state) {
  connect(&state.play_head(), &PlayHead::moved, this, &ExploreMap::show_step);
  connect(&state.play_head(), &PlayHead::mode_changed, this, &ExploreMap::show_step);
  connect(&diagnosis, &Diagnosis::choice_changed, this, [this, &diagnosis] {
    if (diagnosis.run()) set_miss(diagnosis.chosen());
  });
  connect(&state, &AppState::selection_changed, this, &ExploreMap::show_selection);
  connect(&state, &AppState::inputs_changed, this, [this] {
    if (tree_shown_ || tree_lent_) recolour();
  });
  connect(this, &DataMap::cloud_changed, this, &ExploreMap::draw_family);
}

void ExploreMap::set_tree_lent(bool lent) {
  if (std::exchange(tree_lent_, lent) != lent) recolour();
}

void ExploreMap::set_tree_shown(bool shown) {
  if (std::exchange(tree_shown_, shown) != shown) recolour();
}

void ExploreMap::set_queries_done(std::size_t done) {
  if (std::exchange(done_, done) != done) recolour();
}

std::shared_ptr<const QueryTree> ExploreMap::shown_tree() const {
  return (tree_shown_ || tree_lent_) && state_.inputs() ? state_.inputs()->tree : nullptr;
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

void ExploreMap::adjust(ColouringInputs& inputs) const {
  inputs.tree = shown_tree();
  inputs.done = done_;
}

void ExploreMap::show_selection() {
  std::vector<RowRef> rows;
  for (const RowId row : state_.selection().data) rows.push_back({Side::kData, row});
  for (const RowId row : state_.selection().queries) rows.push_back({Side::kQuery, row});
  set_selected_rows(std::move(rows));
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

}  // namespace joinscope
