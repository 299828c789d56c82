#include "core/api/centred_layout.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "core/join/query_lens.hpp"
#include "core/projection/near_data.hpp"
#include "core/projection/ring_order.hpp"
#include "core/support/round_numbers.hpp"

namespace joinscope {
namespace {

/// The scale is offset once the nearest data lies beyond this share of the farthest.
constexpr double kNarrowBand = 0.35;

/// Linear over the range and a little past it, towards `near_reach`; without that, over all nodes.
RadialScale fit_scale(const CentredLayout& layout, NodeId own_node, double threshold,
                      std::optional<double> near_reach) {
  double nearest = threshold;
  double farthest = threshold;
  for (const CentredNode& node : layout.nodes) {
    farthest = std::max<double>(farthest, node.distance);
    // Other queries may lie far nearer than any data: they go into the hole.
    if (node.row.side == Side::kData && node.node != own_node) {
      nearest = std::min<double>(nearest, node.distance);
    }
  }
  const double past =
      near_reach ? std::max(threshold - nearest, *near_reach - threshold) / 3 : HUGE_VAL;
  const double reach = std::min(threshold + past, farthest);
  if (reach <= 0) return {};
  const double margin = std::max(reach - nearest, 1e-3 * reach) * 0.05;
  return {nearest > kNarrowBand * reach ? nearest - 2 * margin : 0, reach + margin, farthest};
}

/// Points in range are few and matter most, so they get more room, and regions a gap between them.
void spread_around(CentredLayout& layout, double threshold) {
  const std::vector<Region> regions = in_range_regions(layout, threshold);
  std::vector<const Region*> region_of(layout.nodes.size());
  double members = 0;
  for (const Region& region : regions) {
    for (const std::uint32_t member : region.members) region_of[member] = &region;
    members += static_cast<double>(region.members.size());
  }
  const auto count = static_cast<double>(layout.nodes.size());
  const double member_room = std::max(count / (members + 12), 1.0);
  const double gap = count / (2 * static_cast<double>(regions.size()) + 12);
  const Region* previous = nullptr;
  double along = 0;
  for (const std::uint32_t place : ring_order(layout, regions)) {
    const Region* region = region_of[place];
    if (region != nullptr && std::exchange(previous, region) != region) along += gap;
    const double room = region != nullptr ? member_room : 1;
    layout.nodes[place].angle = static_cast<float>(along + room / 2);
    along += room;
  }
  for (CentredNode& node : layout.nodes) {
    node.angle *= static_cast<float>(2 * std::numbers::pi / along);
  }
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

double RadialScale::radius(double distance) const {
  if (has_rim() && distance > outer) {
    const double beyond = (distance - outer) / (outer - inner);
    return 1 + kRimWidth * beyond / (beyond + kRimWidth);
  }
  if (!is_offset()) return distance / outer;
  if (distance < inner) return kHoleRadius * distance / inner;
  return kHoleRadius + (1 - kHoleRadius) * (distance - inner) / (outer - inner);
}

double RadialScale::distance(double radius) const {
  if (has_rim() && radius > 1) {
    const double share = (std::min(radius, this->radius(farthest)) - 1) / kRimWidth;
    return outer + (outer - inner) * kRimWidth * share / (1 - share);
  }
  if (!is_offset()) return radius * outer;
  if (radius < kHoleRadius) return inner * radius / kHoleRadius;
  return inner + (outer - inner) * (radius - kHoleRadius) / (1 - kHoleRadius);
}

std::vector<double> RadialScale::ticks() const {
  const double step = RoundStep((outer - inner) / 6).times(1);
  std::vector<double> values;
  for (auto i = static_cast<std::int64_t>(inner / step) + 1; static_cast<double>(i) * step <= outer;
       ++i) {
    values.push_back(static_cast<double>(i) * step);
  }
  // The rim gets a ring in its middle, and one at the farthest round distance.
  for (const double wanted : {outer + (outer - inner) / 2, farthest}) {
    const double value = std::floor(std::min(wanted, farthest) / step) * step;
    if (value > outer && radius(value) > radius(values.back()) + 0.1) values.push_back(value);
  }
  return values;
}

const CentredNode* CentredLayout::find(NodeId node) const {
  const auto place = std::ranges::lower_bound(nodes, node, {}, &CentredNode::node);
  return place != nodes.end() && place->node == node ? &*place : nullptr;
}

CentredLayout centred_layout(const JoinInputs& inputs, const Trace& trace,
                             std::span<const NodeId> extra, const Progress& progress,
                             const std::vector<Match>* truth) {
  // Radii need a true metric.
  if (!inputs.workload.metric->is_true) return {};
  const RowId query = trace.query;
  const double threshold = trace.threshold;
  const QueryLens lens(inputs, query, threshold);
  std::vector<NodeId> nodes;
  if (truth != nullptr && inputs.index) nodes = walk_near_data(lens, drawn_events(trace), *truth);
  if (nodes.empty()) nodes = scan_near_data(lens, inputs.workload.data->rows(), progress);
  const double near_reach = lens.measure(nodes.back()).distance;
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
  layout.scale = fit_scale(layout, lens.own_node(), threshold,
                           flat ? std::nullopt : std::optional(near_reach));
  if (flat) {
    take_true_bearings(layout, lens.space(), *inputs.workload.queries, query);
  } else {
    spread_around(layout, threshold);
  }
  for (CentredNode& node : layout.nodes) {
    const auto radius = static_cast<float>(layout.scale.radius(node.distance));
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
