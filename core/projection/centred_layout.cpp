#include "core/api/centred_layout.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/join/query_lens.hpp"
#include "core/projection/bearings.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

/// The middle is compressed once the nearest data lies beyond this share of the main stretch.
constexpr double kNarrowBand = 0.3;
constexpr double kMiddleRadius = 0.17;
constexpr double kLeastDecisiveRadius = 0.2;
/// Most points lie past the main stretch, and need more room on a circle than in a column.
constexpr double kRimRadius = 0.64;

/// The data rows in range, and some past it so that the threshold can be dragged outward, and how
/// many those are. The list is in order, and goes on for as long as Bearings needs.
std::pair<std::vector<NodeId>, std::size_t> rows_round_query(const Workload& workload,
                                                             const Trace& trace,
                                                             const Progress& progress) {
  constexpr std::size_t kFewestPastRange = 40;
  const Space space = workload.data_space();
  std::vector<Neighbour> all(space.size());
  const auto measure = [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (auto row = static_cast<NodeId>(begin); row < end; ++row)
      all[row] = {space.squared(workload.queries->row(trace.query), row), row};
  };
  parallel_for(all.size(), 8192, measure, progress);
  const double limit = workload.metric->squared(trace.threshold);
  const auto in_range = static_cast<std::size_t>(
      std::ranges::count_if(all, [&](Neighbour near) { return near.squared <= limit; }));
  const std::size_t shown =
      std::min(all.size(), in_range + std::max(kFewestPastRange, in_range / 2));
  std::vector<NodeId> rows(std::min(all.size(), std::max(shown, Bearings::kAnchors)));
  std::partial_sort(all.begin(), all.begin() + std::ssize(rows), all.end());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = all[i].node;
  return {std::move(rows), shown};
}

/// A plane keeps its own proportions.
DistanceScale radial_scale(const CentredLayout& layout, NodeId own_node, double threshold,
                           bool flat) {
  DistanceSpread spread;
  spread.add_decisive(threshold);
  for (const CentredNode& node : layout.nodes) {
    // Other queries may lie far nearer than any data: they go into the middle.
    const bool decisive = node.in_range(threshold) && node.node != own_node;
    decisive ? spread.add_decisive(node.distance) : spread.add(node.distance);
  }
  DistanceScale scale = spread.scale(flat ? 0 : kLeastDecisiveRadius);
  if (flat || scale.low < kNarrowBand * scale.high) scale.low = 0;
  scale.least = 0;
  if (scale.compressed_above()) {
    scale.high = std::min(scale.high, scale.low + std::max(1.5 * (threshold - scale.low),
                                                           (scale.most - scale.low) / 6));
    scale.high_at = kRimRadius;
  }
  scale.low_at = scale.compressed_below() ? kMiddleRadius : 0;
  return scale;
}

void take_true_bearings(CentredLayout& layout, const Space& space, const VectorSet& queries,
                        RowId query) {
  std::array<float, 2> centre{};
  std::array<float, 2> point{};
  queries.copy_row(query, centre);
  for (CentredNode& node : layout.nodes) {
    space.copy_row(node.node, point);
    node.angle = std::atan2(point[1] - centre[1], point[0] - centre[0]);
  }
}

/// A scan passes every row, which would make no picture.
std::span<const TraceEvent> drawn_events(const Trace& trace) {
  return trace.config.walks() ? trace.events : std::span<const TraceEvent>();
}

void add_graph_edges(CentredLayout& layout, const QueryLens& lens) {
  for (std::uint32_t from = 0; from < layout.nodes.size(); ++from) {
    for (const NodeId target : lens.neighbours(layout.nodes[from].node)) {
      if (const CentredNode* to = layout.find(target)) {
        layout.edges.emplace_back(from, static_cast<std::uint32_t>(to - layout.nodes.data()));
      }
    }
  }
  const auto added = std::ranges::stable_partition(layout.edges, [&](const auto& edge) {
    return !lens.is_added(layout.nodes[edge.first].node, layout.nodes[edge.second].node);
  });
  layout.plain_edges = layout.edges.size() - added.size();
}

/// Any node that is neither data nor a query keeps its number, if the graph is the same.
NodeId node_for(RowRef row, const NodeRoles& roles, bool same_graph) {
  if (row.side == Side::kOther) return same_graph ? row.row : kNoNode;
  return row.side == Side::kData ? roles.data_node(row.row) : roles.query_node(row.row);
}

}  // namespace

const CentredNode* CentredLayout::find(NodeId node) const {
  const auto place = std::ranges::lower_bound(nodes, node, {}, &CentredNode::node);
  return place != nodes.end() && place->node == node ? &*place : nullptr;
}

CentredLayout centred_layout(const JoinInputs& inputs, const Trace& trace,
                             std::span<const NodeId> extra, const Progress& progress) {
  // Radii need a true metric.
  if (!inputs.workload.metric->is_true) return {};
  const RowId query = trace.query;
  const double threshold = trace.threshold;
  const QueryLens lens(inputs, query, threshold);
  const auto [nearest, shown] = rows_round_query(inputs.workload, trace, progress);
  std::vector<NodeId> nodes(shown);
  for (std::size_t i = 0; i < shown; ++i) nodes[i] = lens.roles().data_node(nearest[i]);
  nodes.insert(nodes.end(), extra.begin(), extra.end());
  nodes.push_back(lens.own_node());
  for (const TraceEvent& event : drawn_events(trace)) nodes.push_back(event.node);
  std::erase(nodes, kNoNode);
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());

  CentredLayout layout;
  for (const NodeId node : nodes) {
    const MeasuredNode measured = lens.measure(node);
    layout.nodes.push_back({.node = node, .row = measured.row, .distance = measured.distance});
  }
  add_graph_edges(layout, lens);
  progress.check();
  const bool flat = lens.space().dimension() == 2 && inputs.workload.metric == Metric::kL2;
  layout.scale = radial_scale(layout, lens.own_node(), threshold, flat);
  if (flat) {
    take_true_bearings(layout, lens.space(), *inputs.workload.queries, query);
  } else {
    const Space data = inputs.workload.data_space();
    const Bearings bearings(data, nearest);
    for (CentredNode& node : layout.nodes)
      node.angle = bearings.angle_of(node.row, lens.space().row(node.node));
  }
  for (CentredNode& node : layout.nodes) {
    const auto radius = static_cast<float>(layout.scale.position(node.distance));
    node.position = {radius * std::cos(node.angle), radius * std::sin(node.angle)};
  }
  return layout;
}

std::array<CentredLayout, 2> paired_layouts(const std::array<const JoinInputs*, 2>& inputs,
                                            const std::array<const Trace*, 2>& traces,
                                            const Progress& progress) {
  // The larger graph has a node for every row that either trace meets.
  const auto size = [](const JoinInputs* of) { return of->index ? of->index->graph.size() : 0; };
  const std::size_t leader = size(inputs[1]) > size(inputs[0]) ? 1 : 0;
  const Trace& follower = *traces.at(1 - leader);
  const bool same_graph = inputs[0]->index == inputs[1]->index;
  std::vector<NodeId> extra;
  for (const TraceEvent& event : drawn_events(follower)) {
    if (event.node == kNoNode) continue;
    extra.push_back(
        node_for(follower.roles.locate(event.node), traces.at(leader)->roles, same_graph));
  }
  std::array<CentredLayout, 2> layouts;
  layouts.at(leader) = centred_layout(*inputs.at(leader), *traces.at(leader), extra, progress);

  CentredLayout& copy = layouts.at(1 - leader);
  copy.scale = layouts.at(leader).scale;
  for (CentredNode node : layouts.at(leader).nodes) {
    node.node = node_for(node.row, follower.roles, same_graph);
    if (node.node != kNoNode) copy.nodes.push_back(node);
  }
  std::ranges::sort(copy.nodes, {}, &CentredNode::node);
  add_graph_edges(copy, QueryLens(*inputs.at(1 - leader), follower.query, follower.threshold));
  return layouts;
}

}  // namespace joinscope
