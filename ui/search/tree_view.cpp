#include "ui/search/tree_view.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ui/render/theme.hpp"
#include "ui/widgets/curves.hpp"

namespace joinscope {

TreeView::TreeView(Jobs& jobs, QWidget* parent)
    : TraceView(jobs, parent),
      laid_out_(
          jobs, tr("Laying out the search"), [this] { lay_out(); }, JobKind::kForeground) {
  setAccessibleName(tr("Search tree"));
  edge_route_ = [](QPointF from, QPointF to) { return level_curve(from, to, 16); };
  draggable_at = [this](QPointF world) {
    const auto limit = query_place() ? limit_at(*run(), step()) : std::nullopt;
    return limit && std::abs(world.y() - height_of(*limit)) * camera().scale <=
                        theme().scaled(world.x() < plot().seen.left() ? 10 : 5);
  };
  connect(this, &MapView::dragged, this, &TreeView::drag_to);
  connect(this, &MapView::drag_finished, this, &TreeView::let_go);
  connect(this, &MapView::camera_changed, this, &TreeView::draw_step);
}

void TreeView::set_run(QueryRunPtr run, SearchTreePtr tree) {
  if (run == this->run() && tree == tree_) return;
  const bool other_query =
      run && (!this->run() || run->trace().query != this->run()->trace().query);
  tree_ = std::move(tree);
  show_run(std::move(run));
  if (other_query) frame_subject();
}

void TreeView::follow(AppState& state, Diagnosis& diagnosis) {
  diagnosis_ = &diagnosis;
  connect(this, &TreeView::question_dragged, &state, [&state](const Question& question) {
    question.is_nearest() ? state.set_question(question)
                          : state.set_threshold(question.threshold());
  });
  connect(&diagnosis, &Diagnosis::explained, this, &TreeView::lay_out);
  connect(&diagnosis, &Diagnosis::choice_changed, this, [this] {
    if (diagnosis_->run() == run()) set_miss(diagnosis_->chosen());
  });
  const auto take_step = [this, &state] {
    if (!state.run()) set_run(nullptr, nullptr);
    // The last run stays at its end until the next one has been laid out.
    set_step(state.play_head().at_end() ? SIZE_MAX : state.play_head().step());
  };
  connect(&state.play_head(), &PlayHead::moved, this, take_step);
  take_step();
  lay_out();
}

void TreeView::showEvent(QShowEvent* /*event*/) {
  if (diagnosis_ != nullptr && diagnosis_->run() != run()) set_run(nullptr, nullptr);
  lay_out();
}

void TreeView::resizeEvent(QResizeEvent* event) {
  TraceView::resizeEvent(event);
  refresh();
}

void TreeView::lay_out() {
  if (diagnosis_ == nullptr) return;
  const QueryRunPtr next = diagnosis_->run();
  const bool holds_scale = dragged_ && tree_;
  const auto scale = holds_scale ? std::optional(tree_->scale) : std::nullopt;
  const std::vector misses(diagnosis_->misses().begin(), diagnosis_->misses().end());
  const SearchTreePtr tree = laid_out_.get_if(
      next && isVisible(), std::pair(next, scale),
      [next, misses, scale](const Progress&) { return search_tree(*next, misses, scale); });
  if (!tree || !isVisible()) return;
  set_run(next, tree);
  set_miss(diagnosis_->chosen());
}

void TreeView::drag_to(QPointF world) {
  if (!query_place()) return;
  const double distance = std::max(tree_->scale.round_distance(world.y() / plot().size.height()),
                                   run()->inputs.workload.metric->least);
  if (std::exchange(dragged_, distance) == distance) return;
  draw_step();
  if (!run()->trace().is_nearest()) emit question_dragged(distance);
}

void TreeView::let_go() {
  const std::optional<double> distance = std::exchange(dragged_, {});
  if (distance && query_place() && run()->trace().is_nearest())
    emit question_dragged(Nearest{std::max<std::size_t>(tree_->rows_within(*run(), *distance), 1)});
  lay_out();
  refresh();
}

QRectF TreeView::plot_pixels() const {
  const QRectF room(0, 0, width(), height() - legend_height());
  QRectF pixels = room.marginsRemoved(kTreeMargins * theme().type_scale());
  pixels.setSize(pixels.size().expandedTo({40, 40}));
  return pixels;
}

TreePlot TreeView::plot() const {
  const QRectF pixels = plot_pixels();
  const QRectF whole(QPointF(), pixels.size());
  const QRectF seen = QRectF(to_world(pixels.bottomLeft()), to_world(pixels.topRight())) & whole;
  return {*run(), *tree_, pixels.size(), seen.isEmpty() ? whole : seen, 1 / camera().scale};
}

std::optional<QPointF> TreeView::place_of(NodeId node) const {
  const auto place = query_place() ? tree_->find(node, step()) : std::nullopt;
  return place ? std::optional(plot().place_of(tree_->nodes[*place])) : std::nullopt;
}

std::optional<QPointF> TreeView::query_place() const {
  // The query is the axis' zero, and has no mark.
  return run() && tree_ ? std::optional(QPointF()) : std::nullopt;
}

std::vector<MapKey> TreeView::keys() const {
  return query_place() ? tree_legend(*run(), *tree_, finished()) : std::vector<MapKey>();
}

void TreeView::draw_ground() {
  // The subject is as large as the room that the camera fits it into, so a unit is a pixel.
  const QRectF pixels = plot_pixels();
  const double margin = theme().scaled(22);
  const double tall = height() - legend_height();
  set_subject({margin - pixels.left(), margin - (tall - pixels.bottom()), width() - 2 * margin,
               tall - 2 * margin});
}

void TreeView::draw_search() {
  if (!query_place()) {
    set_layer(kGroundLevel, {});
    return set_layer(kTraversalLevel, {});
  }
  const TreePlot now = plot();
  set_layer(kGroundLevel, tree_ground(now, step(), dragged_));
  set_layer(kTraversalLevel, tree_layer(now, step(), miss() != nullptr ? miss()->row : kNoRow));
}

}  // namespace joinscope
