#include <algorithm>

#include "core/api/indexes.hpp"
#include "core/graph/index.hpp"

namespace joinscope {
namespace {

std::vector<RowId> queries_without_data_neighbour(const Workload& workload, const Index& index) {
  const auto first_query = index.space.first_of(workload.queries);
  const auto first_data = index.space.first_of(workload.data);
  if (workload.self_join() || !first_query || !first_data) return {};
  const auto is_data = [&](NodeId node) { return node - *first_data < workload.data->rows(); };
  std::vector<RowId> rows = workload.asked_rows();
  std::erase_if(rows, [&](RowId row) {
    return std::ranges::any_of(index.graph.edges[*first_query + row], is_data);
  });
  return rows;
}

}  // namespace

GraphHealth check_health(const Workload& workload, const Index& index) {
  const Graph& graph = index.graph;
  GraphHealth health{.nodes = graph.size(), .edges = graph.edges.edge_count()};
  std::vector<bool> has_incoming(graph.size());
  for (NodeId node = 0; node < graph.size(); ++node) {
    const std::size_t degree = graph.edges[node].size();
    if (degree >= health.degree_histogram.size()) health.degree_histogram.resize(degree + 1);
    ++health.degree_histogram[degree];
    for (const NodeId target : graph.edges[node]) {
      if (target != node) has_incoming[target] = true;
    }
  }
  const std::vector<bool> reachable = reachable_nodes(graph);
  for (NodeId node = 0; node < graph.size(); ++node) {
    const Space::Part& part = index.space.part_of(node);
    if (part.set->excluded(node - part.first)) continue;  // deleted rows are unlinked on purpose
    if (!reachable[node]) health.unreachable.push_back(node);
    if (!has_incoming[node] && node != graph.entry) health.without_incoming.push_back(node);
  }
  health.without_data_neighbour = queries_without_data_neighbour(workload, index);
  return health;
}

std::vector<NodeId> nodes_of_degree(const Graph& graph, std::size_t degree) {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (graph.edges[node].size() == degree) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace joinscope
