#include "ui/widgets/traversal_map.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_layer.hpp"

namespace joinscope {
namespace {

/// The nodes of the query, its true matches and the selected rows, where the graph has them.
std::vector<NodeId> nodes_around(const QueryRun& run, const std::vector<RowRef>& selected) {
  const NodeRoles& roles = run.trace().roles;
  std::vector<NodeId> nodes{roles.query_node(run.trace().query)};
  for (const Match& match : run.truth) nodes.push_back(roles.data_node(match.row));
  for (const RowRef row : selected) {
    nodes.push_back(row.side == Side::kData ? roles.data_node(row.row) : roles.query_node(row.row));
  }
  std::erase_if(nodes, [&](NodeId node) { return node >= graph_of(*run.inputs.index).size(); });
  return nodes;
}

}  // namespace

TraversalMap::TraversalMap(Jobs& jobs, QWidget* parent) : TraceView(jobs, parent) {
  connect(&theme(), &Theme::changed, this, [this] {
    if (plain_colours_ && cloud()) set_projection(ProjectionPtr(cloud()->map));
  });
}

void TraversalMap::set_projection(const ProjectionPtr& projection) {
  plain_colours_ = true;
  const Colours& colours = theme().colours();
  show_cloud(projection ? std::make_shared<const Cloud>(Cloud{
                              projection, {colours.data_cloud.rgb()}, {colours.query_cloud.rgb()}})
                        : nullptr);
}

void TraversalMap::set_coloured_cloud(CloudPtr cloud) {
  plain_colours_ = false;
  show_cloud(std::move(cloud));
}

void TraversalMap::show_cloud(CloudPtr cloud) {
  const bool other_plane = !cloud || !this->cloud() || cloud->map->kind != this->cloud()->map->kind;
  set_cloud(std::move(cloud));
  refresh();
  if (other_plane) frame_subject();
}

void TraversalMap::set_run(QueryRunPtr run) {
  const bool other_query =
      run && (!this->run() || run->trace().query != this->run()->trace().query);
  first_framed_step_ = 0;
  tracked_node_ = kNoNode;
  show_run(std::move(run));
  // A camera that the user has moved stays, unless it would miss the new query altogether.
  const auto query = query_place();
  if (other_query && query && !QRectF(rect()).contains(to_pixel(*query))) frame_subject();
}

void TraversalMap::set_edges(EdgesShown edges) {
  if (std::exchange(edges_, edges) != edges) refresh();
}

void TraversalMap::set_selected_rows(std::vector<RowRef> rows) {
  selected_ = std::move(rows);
  if (edges_ == EdgesShown::kAroundQuery) refresh();
}

void TraversalMap::set_also_framed(std::vector<RowRef> rows) {
  if (rows == also_framed_) return;
  also_framed_ = std::move(rows);
  draw_ground();
}

void TraversalMap::track(std::size_t step, bool closely) {
  if (!run()) return;
  const Trace& trace = run()->trace();
  const bool under_way = step < trace.events.size() && !trace.config.exact();
  const std::size_t first = under_way ? start_of_leg(trace, step) : 0;
  const NodeId node = under_way && closely ? trace.events[step].node : kNoNode;
  if (first == first_framed_step_ && node == tracked_node_) return;
  first_framed_step_ = first;
  tracked_node_ = node;
  if (query_place()) glide_to(traversal_bounds());
}

void TraversalMap::follow(AppState& state) {
  const auto take_map = [this, &state] { set_projection(state.projections().projection()); };
  const auto take_step = [this, &state] {
    set_step(state.play_head().step());
    if (state.run() != run()) set_run(state.run());
  };
  connect(&state.projections(), &ProjectionSource::changed, this, take_map);
  connect(&state.play_head(), &PlayHead::moved, this, take_step);
  take_map();
  take_step();
}

std::optional<QPointF> TraversalMap::place_of(NodeId node) const {
  return run() ? place_of(run()->trace().roles.locate(node)) : std::nullopt;
}

std::optional<QPointF> TraversalMap::place_of(RowRef row) const {
  if (!cloud() || row.side == Side::kOther) return std::nullopt;
  const Projection& map = *cloud()->map;
  const auto& points = row.side == Side::kData || map.queries.empty() ? map.data : map.queries;
  return row.row < points.size() ? std::optional(to_qt(points[row.row])) : std::nullopt;
}

std::optional<QPointF> TraversalMap::query_place() const {
  return run() ? place_of(RowRef{Side::kQuery, run()->trace().query}) : std::nullopt;
}

void TraversalMap::draw_ground() {
  MapLayer ground;
  QString note = cloud() ? to_qt(describe(*cloud()->map)) : QString();
  if (const auto query = query_place()) {
    if (cloud()->map->true_to_scale) {
      const QColor colour = theme().style(Role::kMatch).colour;
      ground.shapes.push_back(
          {circle_outline(*query, run()->trace().threshold), colour, with_alpha(colour, 0.07), 2});
    }
    add_edges(ground);
    if (ground.lines.size() >= kMostEdges) {
      note += tr(". Only the first %1 edges are drawn").arg(format_count(kMostEdges));
    }
    if (std::ranges::any_of(ground.lines, &MapLine::dashed))
      note += tr(". Dashed grey edges are added ones");
    if (run()->trace().config.exact()) note += tr(". The scan passes every point of the cloud");
    set_subject(traversal_bounds());
  } else if (cloud()) {
    set_subject(cloud_bounds());
  }
  set_layer(kGroundLevel, std::move(ground));
  set_note(note);
}

void TraversalMap::add_edges(MapLayer& layer) const {
  const IndexPtr& index = run()->inputs.index;
  if (!index || edges_ == EdgesShown::kNone) return;
  std::vector<NodeId> nodes = nodes_around(*run(), selected_);
  if (edges_ == EdgesShown::kAll) {
    nodes.resize(graph_of(*index).size());
    std::iota(nodes.begin(), nodes.end(), 0);
  }
  const QColor colour = with_alpha(theme().colours().muted, 0.25);
  const QColor added_colour = with_alpha(theme().colours().text, 0.5);
  for (const NodeId node : nodes) {
    const auto from = place_of(node);
    const auto edges = graph_of(*index).edges[node];
    const std::size_t plain = graph_of(*index).plain_edges(node).size();
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (layer.lines.size() >= kMostEdges) return;
      if (const auto to = place_of(edges[i]); from && to)
        layer.lines.push_back({*from, *to, i < plain ? colour : added_colour, 1, i >= plain});
    }
  }
}

QRectF TraversalMap::traversal_bounds() const {
  const Trace& trace = run()->trace();
  const QRectF& all = cloud_bounds();
  // A handful of points on a true plane is best seen whole.
  constexpr std::size_t kSeenWhole = 300;
  if (trace.config.exact() || cloud()->size() <= kSeenWhole) return all;

  QPolygonF points{*query_place()};
  std::vector<NodeId> nodes = nodes_worth_framing(*run(), miss(), first_framed_step_);
  if (tracked_node_ != kNoNode) nodes.push_back(tracked_node_);
  for (const NodeId node : nodes) {
    if (const auto at = place_of(node)) points << *at;
  }
  for (const RowRef row : also_framed_) {
    if (const auto at = place_of(row)) points << *at;
  }
  // A query that ends at once still gets some surroundings.
  const bool brief = first_framed_step_ == 0 && points.size() <= 3;
  const double least = cloud()->map->true_to_scale
                           ? trace.threshold
                           : std::max(all.width(), all.height()) / (brief ? 20 : 200);
  points << points[0] + QPointF(least, least) << points[0] - QPointF(least, least);
  return points.boundingRect();
}

}  // namespace joinscope
