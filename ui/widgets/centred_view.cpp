#include "ui/widgets/centred_view.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/api/finds.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/curves.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_layer.hpp"

namespace joinscope {
namespace {

QPointF at_bearing(double radius, double degrees) {
  const double angle = degrees * std::numbers::pi / 180;
  return radius * QPointF(std::cos(angle), std::sin(angle));
}

double radius_of(QPointF point) {
  return std::hypot(point.x(), point.y());
}

/// How much a label or a handle at this bearing, in degrees, would hide.
double crowd_at(const CentredLayout& layout, double threshold, double degrees) {
  double crowd = 0;
  for (const CentredNode& node : layout.nodes) {
    const double apart = std::remainder(node.angle * 180 / std::numbers::pi - degrees, 360);
    if (std::abs(apart) < 18) crowd += node.in_range(threshold) ? 10 : 1;
  }
  return crowd;
}

QColor region_colour() {
  return mix(theme().colours().canvas, theme().style(Role::kMatch).colour, 0.26);
}

std::vector<NodeId> nodes_on_paths(std::span<const Miss> misses) {
  std::vector<NodeId> nodes;
  for (const Miss& miss : misses) {
    for (const PathNode& stop : miss.path) nodes.push_back(stop.node);
  }
  return nodes;
}

}  // namespace

CentredView::CentredView(Jobs& jobs, QWidget* parent)
    : TraceView(jobs, parent),
      laid_out_(
          jobs, tr("Laying out the query's surroundings"), [this] { lay_out(); },
          JobKind::kForeground) {
  setAccessibleName(tr("Query-centred view"));
  draggable_at = [this](QPointF world) {
    if (!query_place() || run()->trace().is_nearest()) return false;
    const double gap = radius_of(world) - layout_->scale.position(threshold());
    return std::abs(gap) * camera().scale <= theme().scaled(7);
  };
  edge_route_ = [this](QPointF from, QPointF to) {
    // In a plane the angles are true as well, and so is the straight line.
    return run()->inputs.workload.data->dimension() == 2 ? QPolygonF({from, to})
                                                         : arc_round_origin(from, to);
  };
  // Arrows and dashes keep their size on the screen.
  connect(this, &MapView::camera_changed, this, &CentredView::draw_step);
  connect(this, &MapView::dragged, this, &CentredView::drag_to);
  connect(this, &MapView::drag_finished, this, [this] {
    dragged_.reset();
    lay_out();
  });
}

void CentredView::set_run(QueryRunPtr run, CentredLayoutPtr layout) {
  const bool other_query =
      run && (!this->run() || run->trace().query != this->run()->trace().query);
  layout_ = std::move(layout);
  show_run(std::move(run));
  if (other_query) frame_subject();
}

void CentredView::set_edges(bool shown) {
  if (std::exchange(edges_, shown) != shown) refresh();
}

void CentredView::set_ood_circles(bool shown) {
  if (std::exchange(ood_circles_, shown) != shown) refresh();
}

void CentredView::follow(AppState& state, Diagnosis& diagnosis) {
  diagnosis_ = &diagnosis;
  connect(this, &CentredView::threshold_dragged, &state, &AppState::set_threshold);
  connect(&diagnosis, &Diagnosis::explained, this, &CentredView::lay_out);
  connect(&diagnosis, &Diagnosis::choice_changed, this, [this] {
    if (diagnosis_->run() == run()) set_miss(diagnosis_->chosen());
  });
  connect(&state.play_head(), &PlayHead::moved, this, [this, &state] {
    if (!state.run()) set_run(nullptr, nullptr);
    // The last run stays at its end until the next one has been laid out.
    set_step(state.play_head().at_end() ? SIZE_MAX : state.play_head().step());
  });
  set_step(state.play_head().step());
  lay_out();
}

void CentredView::showEvent(QShowEvent* /*event*/) {
  if (diagnosis_ != nullptr && diagnosis_->run() != run()) set_run(nullptr, nullptr);
  lay_out();
}

void CentredView::lay_out() {
  if (diagnosis_ == nullptr) return;
  const QueryRunPtr next = diagnosis_->run();
  const CentredLayoutPtr layout = laid_out_.get_if(
      next && isVisible() && !dragged_, next,
      [next, extra = nodes_on_paths(diagnosis_->misses())](const Progress& progress) {
        return centred_layout(next->inputs, next->trace(), extra, progress);
      });
  if (!next || !isVisible() || (!layout && !dragged_)) return;
  set_run(next, dragged_ ? layout_ : layout);
  set_miss(diagnosis_->chosen());
}

double CentredView::threshold() const {
  return dragged_.value_or(run()->trace().threshold);
}

void CentredView::drag_to(QPointF world) {
  if (!query_place()) return;
  dragged_ = layout_->scale.round_distance(radius_of(world));
  draw_ground();
  emit threshold_dragged(*dragged_);
}

std::optional<QPointF> CentredView::place_of(NodeId node) const {
  const CentredNode* found = layout_ ? layout_->find(node) : nullptr;
  return found != nullptr ? std::optional(to_qt(found->position)) : std::nullopt;
}

std::vector<MapKey> CentredView::keys() const {
  std::vector<MapKey> all = TraceView::keys();
  if (all.empty() || run()->trace().is_nearest()) return all;
  const std::vector<Region> regions = in_range_regions(*layout_, threshold());
  if (regions.empty() || !run()->trace().config.walks()) return all;
  const QString text = regions.size() == 1
                           ? tr("Linked within range")
                           : tr("Linked within range: %1 regions").arg(regions.size());
  all.insert(all.begin() + std::min<std::ptrdiff_t>(std::ssize(all), 3),
             {text, {region_colour(), Marker::kSquare}});
  return all;
}

std::optional<QPointF> CentredView::query_place() const {
  return run() && layout_ && !layout_->nodes.empty() ? std::optional(QPointF()) : std::nullopt;
}

void CentredView::draw_ground() {
  if (!query_place()) {
    set_layer(kGroundLevel, {});
    set_note(run() && layout_ ? tr("This view needs a true metric, and the inner product is none. "
                                   "The search tree shows the search.")
                              : QString());
    return;
  }
  MapLayer ground;
  if (run()->trace().is_nearest()) {
    if (const auto kth = farthest_truth(*run())) {
      const QColor green = theme().style(Role::kMatch).colour;
      ground.shapes.push_back(
          {circle_outline({}, layout_->scale.position(*kth)), green, with_alpha(green, 0.07), 1.2});
    }
  } else {
    add_threshold(ground);
    add_regions(ground);
  }
  add_scale(ground);
  if (!run()->trace().is_nearest()) add_ood_circles(ground);
  add_points(ground);
  set_layer(kGroundLevel, std::move(ground));
  if (dragged_) return;
  set_note(explanation());
  const double reach = subject_radius();
  set_subject({-reach, -reach, 2 * reach, 2 * reach});
}

void CentredView::add_threshold(MapLayer& layer) const {
  const QColor green = theme().style(Role::kMatch).colour;
  const double radius = layout_->scale.position(threshold());
  layer.shapes.push_back({circle_outline({}, radius), green, with_alpha(green, 0.05), 2});
  // The handle is a thick piece of the circle itself, as any dot would pass for a row.
  QPolygonF grip;
  const double bearing = std::ranges::min(
      {45.0, 20.0, 0.0, -20.0, -45.0}, {},
      [this](double degrees) { return crowd_at(*layout_, run()->trace().threshold, degrees); });
  for (int degrees = -12; degrees <= 12; degrees += 2)
    grip << at_bearing(radius, bearing + degrees);
  add_curve(layer.lines, grip, {green, 7}, 0);
  layer.labels.push_back({at_bearing(radius, bearing),
                          tr("↔ threshold %1").arg(format_value(threshold(), Unit::kPlain, 6)),
                          green, QPointF(50, 0) + at_bearing(14, -bearing)});
}

void CentredView::add_regions(MapLayer& layer) const {
  if (!run()->trace().config.walks()) return;
  const std::vector<Region> regions = in_range_regions(*layout_, threshold());
  const auto at = [this](std::uint32_t place) { return to_qt(layout_->nodes[place].position); };
  const double width = run()->truth.size() > 150 ? 8 : 17;
  std::vector<MapLine> bands;
  for (const Region& region : regions) {
    for (const auto& [from, to] : region.links)
      add_curve(bands, edge_route_(at(from), at(to)), {region_colour(), 0.45 * width}, 0);
    for (const std::uint32_t member : region.members)
      layer.marks.push_back({at(member), {region_colour(), Marker::kDisc}, 1.2 * width});
  }
  layer.lines.insert(layer.lines.begin(), bands.begin(), bands.end());
}

QString CentredView::explanation() const {
  const DistanceScale& scale = layout_->scale;
  QString text = tr("Each point lies at its true distance from the query.");
  if (scale.compressed_below() || scale.compressed_above()) {
    text += tr(" The scale is even from %1 to %2, and compressed in the grey parts.")
                .arg(format_number(scale.low), format_number(scale.high));
  }
  if (run()->trace().is_nearest())
    text += tr(" The green disc holds the true top %1.").arg(run()->trace().question.k());
  if (edges_ && layout_->plain_edges < layout_->edges.size())
    text += tr(" Dashed grey edges are added ones.");
  return text;
}

void CentredView::add_scale(MapLayer& layer) const {
  const Colours& colours = theme().colours();
  const DistanceScale& scale = layout_->scale;
  const QColor grey = mix(colours.canvas, colours.muted, 0.08);
  std::vector<MapShape> shapes;
  if (scale.compressed_above()) {
    shapes.push_back({circle_outline({}, 1), {}, grey});
    shapes.push_back({circle_outline({}, scale.high_at), {}, colours.canvas});
  }
  layer.shapes.insert(layer.shapes.begin(), shapes.begin(), shapes.end());
  if (scale.compressed_below())
    layer.shapes.push_back({circle_outline({}, scale.low_at), colours.border, grey});
  const double bearing = std::ranges::min({90.0, 270.0}, {}, [this](double degrees) {
    return crowd_at(*layout_, run()->trace().threshold, degrees);
  });
  for (const double tick : scale.ticks(0.13, std::max(scale.low_at, 0.05))) {
    const double radius = scale.position(tick);
    layer.shapes.push_back({circle_outline({}, radius), with_alpha(colours.muted, 0.14)});
    layer.labels.push_back(
        {at_bearing(radius, bearing), format_value(tick, Unit::kPlain, 6), colours.muted});
  }
}

void CentredView::add_points(MapLayer& layer) const {
  constexpr std::size_t kMostNearEdges = 2000;
  constexpr double kUsualPixel = 1.0 / 220;
  const Colours& colours = theme().colours();
  for (const CentredNode& node : layout_->nodes) {
    const QColor& colour = node.row.side == Side::kData ? colours.data_cloud : colours.query_cloud;
    layer.marks.push_back({to_qt(node.position), {colour, Marker::kDisc}, 4, node.row});
    if (!names_fit(run()->inputs.workload)) continue;
    if (auto label = name_label(run()->inputs.workload, node.row, to_qt(node.position))) {
      layer.labels.push_back(std::move(*label));
    }
  }
  std::vector<std::size_t> near;
  for (std::size_t edge = 0; edges_ && edge < layout_->edges.size(); ++edge) {
    const auto [from, to] = layout_->edges[edge];
    if (std::min(layout_->nodes[from].distance, layout_->nodes[to].distance) < threshold() &&
        near.size() < kMostNearEdges)
      near.push_back(edge);
  }
  // The more there are, the fainter, so that they do not bury the points.
  const double alpha = std::clamp(2.5 / std::sqrt(near.size() + 1), 0.05, 0.25);
  for (const std::size_t edge : near) {
    const auto [from, to] = layout_->edges[edge];
    const bool added = edge >= layout_->plain_edges;
    add_curve(layer.lines,
              edge_route_(to_qt(layout_->nodes[from].position), to_qt(layout_->nodes[to].position)),
              {added ? with_alpha(colours.text, 2.5 * alpha) : with_alpha(colours.muted, alpha), 1,
               added},
              kUsualPixel);
  }
}

const OodScore* CentredView::ood_score() const {
  if (!ood_circles_ || !run()->inputs.ood) return nullptr;
  const OodScore& score = (*run()->inputs.ood)[run()->trace().query];
  return score.has_data_neighbour() ? &score : nullptr;
}

void CentredView::add_ood_circles(MapLayer& layer) const {
  const OodScore* score = ood_score();
  if (score == nullptr) return;
  const QColor& colour = theme().colours().accent;
  const auto add = [&](const QString& name, float squared, double bearing) {
    const double distance = plain_distance(run()->inputs.workload.metric, squared);
    const double radius = layout_->scale.position(distance);
    layer.shapes.push_back({circle_outline({}, radius), with_alpha(colour, 0.7), {}, 1, true});
    layer.labels.push_back({at_bearing(radius, bearing),
                            name.arg(format_number(distance, 4)),
                            colour,
                            {-92, bearing < 180 ? -8.0 : 8.0}});
  };
  add(tr("query to its neighbours %1"), score->d1, 160);
  add(tr("neighbours to theirs %1"), score->d2, 200);
}

double CentredView::subject_radius() const {
  double radius = 1.15 * layout_->scale.position(threshold());
  for (const NodeId node : nodes_worth_framing(*run(), miss())) {
    if (const auto at = place_of(node)) radius = std::max(radius, radius_of(*at));
  }
  // A threshold under all distances still gets the nearest points into view.
  return std::max(radius, 0.35);
}

}  // namespace joinscope
