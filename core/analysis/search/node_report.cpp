#include "core/api/node_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/join/query_lens.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// From, to and layer.
using EdgeOnLayer = std::tuple<NodeId, NodeId, std::uint32_t>;

std::map<EdgeOnLayer, std::size_t> edges_followed(const Trace& trace, NodeId node) {
  std::map<EdgeOnLayer, std::size_t> followed;
  std::uint32_t layer = 0;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind == EventKind::kPop) layer = event.phase == Phase::kDescent ? event.count : 0;
    if (event.kind == EventKind::kDistance && (event.node == node || event.from == node))
      followed.emplace(EdgeOnLayer(event.from, event.node, layer), step);
  }
  return followed;
}

}  // namespace

NodeId node_of(const QueryRun& run, RowRef row) {
  const Trace& trace = run.trace();
  const NodeId node = row.side == Side::kData    ? trace.roles.data_node(row.row)
                      : row.side == Side::kQuery ? trace.roles.query_node(row.row)
                                                 : row.row;
  const std::size_t nodes =
      trace.config.walks() ? run.inputs.index->graph.size() : run.inputs.workload.data->rows();
  return node < nodes && trace.roles.locate(node) == row ? node : kNoNode;
}

NodeReport node_report(const QueryRun& run, NodeId node, const Progress& progress) {
  const Trace& trace = run.trace();
  const QueryLens lens(run.inputs, trace.query, trace.threshold);
  if (node >= lens.space().size()) throw Error(fmt::format("there is no node {}", node));
  NodeReport report{lens.measure(node)};
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.node == node && event.kind != EventKind::kDecision) report.steps.push_back(step);
  }
  if (!trace.config.walks()) return report;

  const Graph& graph = run.inputs.index->graph;
  const auto followed = edges_followed(trace, node);
  const auto link = [&](NodeId other, const EdgeOnLayer& edge) {
    const auto [from, to, layer] = edge;
    const auto step = followed.find(edge);
    return NodeLink{lens.measure(other), layer, layer == 0 && graph.is_added(from, to),
                    step == followed.end() ? std::nullopt : std::optional(step->second)};
  };
  const auto read_list = [&](NodeId from, std::span<const NodeId> targets, std::uint32_t layer) {
    for (const NodeId to : targets) {
      if (from == node) report.out.push_back(link(to, {from, to, layer}));
      if (to == node) report.in.push_back(link(from, {from, to, layer}));
    }
  };
  for (NodeId from = 0; from < graph.size(); ++from) {
    if (from % 65536 == 0) progress.check();
    read_list(from, graph.edges[from], 0);
  }
  for (std::uint32_t above = 0; above < graph.layers.size(); ++above) {
    const Layer& layer = graph.layers[above];
    for (std::size_t i = 0; i < layer.nodes.size(); ++i)
      read_list(layer.nodes[i], layer.edges[i], above + 1);
  }
  for (std::vector<NodeLink>* links : {&report.out, &report.in}) {
    std::ranges::sort(*links, {}, [](const NodeLink& each) {
      return std::tuple(each.layer, each.other.distance, each.other.node);
    });
  }
  return report;
}

}  // namespace joinscope
