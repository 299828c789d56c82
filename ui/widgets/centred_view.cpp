#include "ui/widgets/centred_view.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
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
    const double gap = radius_of(world) - layout_->scale.radius(threshold());
    return std::abs(gap) * camera().scale <= theme().scaled(7);
  };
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

void CentredView::set_ood_rings(bool shown) {
  if (std::exchange(ood_rings_, shown) != shown) refresh();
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
        return centred_layout(next->inputs, next->trace(), extra, progress, &next->truth);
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
  const RadialScale& scale = layout_->scale;
  // As many digits as the hand can tell apart.
  const double grain = std::pow(10, std::floor(std::log10((scale.outer - scale.inner) / 200)));
  const double rounded = std::round(scale.distance(radius_of(world)) / grain) * grain;
  dragged_ = QString::number(rounded, 'g', 12).toDouble();
  draw_ground();
  emit threshold_dragged(*dragged_);
}

std::optional<QPointF> CentredView::place_of(NodeId node) const {
  const CentredNode* found = layout_ ? layout_->find(node) : nullptr;
  return found != nullptr ? std::optional(to_qt(found->position)) : std::nullopt;
}

std::optional<QPointF> CentredView::query_place() const {
  return run() && layout_ && !layout_->nodes.empty() ? std::optional(QPointF()) : std::nullopt;
}

void CentredView::draw_ground() {
  if (!query_place()) {
    set_layer(kGroundLevel, {});
    set_note(run() && layout_ ? tr("This view needs a true metric, and the inner product is none. "
                                   "The map shows the search.")
                              : QString());
    return;
  }
  const RadialScale& scale = layout_->scale;
  const QColor green = theme().style(Role::kMatch).colour;
  const double radius = scale.radius(threshold());
  MapLayer ground;
  const auto frame = [this](std::size_t regions) {
    set_note(explanation(regions));
    const double reach = subject_radius();
    set_subject({-reach, -reach, 2 * reach, 2 * reach});
  };
  if (run()->trace().is_nearest()) {
    add_scale(ground);
    add_points(ground);
    set_layer(kGroundLevel, std::move(ground));
    return frame(0);
  }
  ground.labels.push_back({at_bearing(radius, 45),
                           tr("threshold %1").arg(format_value(threshold(), Unit::kPlain, 6)),
                           green,
                           {52, -12}});

  add_ood_rings(ground);
  add_scale(ground);
  ground.shapes.push_back({circle_outline({}, radius), green, with_alpha(green, 0.05), 2});
  const std::vector<Region> regions = in_range_regions(*layout_, threshold());
  for (const Region& region : regions) {
    MapShape& shape =
        ground.shapes.emplace_back(MapShape{{}, with_alpha(green, 0.6), with_alpha(green, 0.14)});
    for (const Point2 corner : region.outline) shape.outline << to_qt(corner);
  }
  add_points(ground);
  ground.marks.push_back({at_bearing(radius, 45), {green, Marker::kDisc}, 15, {}, true});
  ground.marks.push_back({at_bearing(radius, 45), {theme().colours().canvas, Marker::kDisc}, 9});
  set_layer(kGroundLevel, std::move(ground));

  if (!dragged_) frame(regions.size());
}

QString CentredView::explanation(std::size_t regions) const {
  const RadialScale& scale = layout_->scale;
  QStringList quirks;
  if (scale.is_offset()) quirks << tr("offset to %1").arg(format_number(scale.inner));
  if (scale.has_rim()) quirks << tr("squeezed past %1").arg(format_number(scale.outer));
  QString text = tr("Radii are true distances");
  if (!quirks.isEmpty()) text += tr(", on a scale %1").arg(quirks.join(tr(" and ")));
  text += run()->trace().is_nearest() ? tr(". The green circle holds the k nearest rows so far.")
                                      : tr(". The green circle can be dragged.");
  if (regions > 1) text += tr(" It holds %1 separate regions.").arg(regions);
  if (edges_ && layout_->plain_edges < layout_->edges.size())
    text += tr(" Dashed grey edges are added ones.");
  if (ood_score() != nullptr) {
    text += tr(" OOD: √d1 is from the query to its neighbours, √d2 from those to theirs.");
  }
  return text;
}

void CentredView::add_scale(MapLayer& layer) const {
  const Colours& colours = theme().colours();
  const RadialScale& scale = layout_->scale;
  if (scale.is_offset()) {
    layer.shapes.push_back({circle_outline({}, RadialScale::kHoleRadius), colours.border,
                            with_alpha(colours.muted, 0.12)});
  }
  for (const double tick : scale.ticks()) {
    layer.shapes.push_back({circle_outline({}, scale.radius(tick)), colours.grid});
    layer.labels.push_back(
        {at_bearing(scale.radius(tick), 90), format_value(tick, Unit::kPlain, 6), colours.muted});
  }
}

void CentredView::add_points(MapLayer& layer) const {
  constexpr std::size_t kMostNearEdges = 4000;
  const Colours& colours = theme().colours();
  for (const CentredNode& node : layout_->nodes) {
    const QColor& colour = node.row.side == Side::kData ? colours.data_cloud : colours.query_cloud;
    layer.marks.push_back({to_qt(node.position), {colour, Marker::kDisc}, 4, node.row});
    if (!names_fit(run()->inputs.workload)) continue;
    if (auto label = name_label(run()->inputs.workload, node.row, to_qt(node.position))) {
      layer.labels.push_back(std::move(*label));
    }
  }
  for (std::size_t edge = 0; edge < layout_->edges.size(); ++edge) {
    const auto [from, to] = layout_->edges[edge];
    if (!edges_ || layer.lines.size() == kMostNearEdges) break;
    const CentredNode& start = layout_->nodes[from];
    const CentredNode& end = layout_->nodes[to];
    if (std::min(start.distance, end.distance) >= threshold()) continue;
    layer.lines.push_back({.from = to_qt(start.position),
                           .to = to_qt(end.position),
                           .dashed = edge >= layout_->plain_edges});
  }
  // The more there are, the fainter, so that they do not bury the points.
  const double alpha = std::clamp(2.5 / std::sqrt(layer.lines.size() + 1), 0.05, 0.25);
  for (MapLine& line : layer.lines)
    line.colour =
        line.dashed ? with_alpha(colours.text, 2.5 * alpha) : with_alpha(colours.muted, alpha);
}

const OodScore* CentredView::ood_score() const {
  if (!ood_rings_ || !run()->inputs.ood) return nullptr;
  const OodScore& score = (*run()->inputs.ood)[run()->trace().query];
  return score.has_data_neighbour() ? &score : nullptr;
}

void CentredView::add_ood_rings(MapLayer& layer) const {
  const OodScore* score = ood_score();
  if (score == nullptr) return;
  const QColor& colour = theme().colours().accent;
  const auto add = [&](const QString& name, float squared, double bearing) {
    const double distance = plain_distance(run()->inputs.workload.metric, squared);
    const double radius = layout_->scale.radius(distance);
    layer.shapes.push_back({circle_outline({}, radius), with_alpha(colour, 0.7), {}, 1, true});
    layer.labels.push_back({at_bearing(radius, bearing), name.arg(format_number(distance, 4)),
                            colour, at_bearing(24, -bearing)});
  };
  add(tr("√d1 %1"), score->d1, 160);
  add(tr("√d2 %1"), score->d2, 200);
}

double CentredView::subject_radius() const {
  double radius = 1.15 * layout_->scale.radius(threshold());
  for (const NodeId node : nodes_worth_framing(*run(), miss())) {
    if (const auto at = place_of(node)) radius = std::max(radius, radius_of(*at));
  }
  // A threshold under all distances still gets the nearest points into view.
  return std::max(radius, 0.35);
}

}  // namespace joinscope
