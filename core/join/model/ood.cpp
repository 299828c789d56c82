#include "core/join/model/ood.hpp"

#include <algorithm>

#include "core/join/model/trace.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

/// The squared distances from a vector to those of some nodes that are data.
struct DataDistances {
  double sum = 0;
  std::size_t count = 0;

  void add(const Index& index, const NodeRoles& roles, const std::byte* from,
           std::span<const NodeId> nodes) {
    thread_local Buffer<NodeId> data;
    thread_local Buffer<float> squares;
    data.clear();
    for (const NodeId node : nodes) {
      if (roles.is_data(node)) data.push_back(node);
    }
    squares.resize(data.size());
    index.space.squared(from, data, squares.data());
    for (const float square : squares) sum += square;
    count += data.size();
  }
  [[nodiscard]] float mean() const {
    return count == 0 ? 0 : static_cast<float>(sum / static_cast<double>(count));
  }
};

/// `edges_of` gives the lengths of a data node's edges to data.
template <class EdgesOf>
OodScore combine_distances(const Workload& workload, const Index& index, const NodeRoles& roles,
                           RowId query, std::span<const NodeId> neighbours, EdgesOf edges_of) {
  DataDistances first_hop;
  first_hop.add(index, roles, workload.queries->row(query), neighbours);
  if (first_hop.count == 0) return {};
  DataDistances second_hop;
  for (const NodeId node : neighbours) {
    if (!roles.is_data(node)) continue;
    const DataDistances edges = edges_of(node);
    // Each neighbour counts once: pooled, a hub's many short edges would outweigh the rest.
    second_hop.sum += edges.mean();
    second_hop.count += edges.count > 0 ? 1 : 0;
  }
  return {first_hop.mean(), second_hop.mean()};
}

DataDistances measure_edges(const Index& index, const NodeRoles& roles, NodeId node) {
  DataDistances edges;
  edges.add(index, roles, index.space.row(node), index.graph.plain_edges(node));
  return edges;
}

}  // namespace

OodScore score_ood(const Workload& workload, const Index& index, RowId query,
                   std::span<const NodeId> neighbours) {
  const NodeRoles roles(workload, index.space);
  return combine_distances(workload, index, roles, query, neighbours,
                           [&](NodeId node) { return measure_edges(index, roles, node); });
}

OodScores score_queries(const Workload& workload, const Index& merged, const Progress& progress) {
  constexpr std::string_view kStage = "Scoring queries";
  const NodeRoles roles(workload, merged.space);
  const auto neighbours = [&](RowId query) {
    return merged.graph.plain_edges(roles.query_node(query));
  };
  // Queries share data neighbours, so each one's edges are measured once.
  std::vector<bool> wanted(merged.graph.size());
  for (RowId query = 0; query < workload.queries->rows(); ++query) {
    for (const NodeId node : neighbours(query)) wanted[node] = roles.is_data(node);
  }
  std::vector<DataDistances> edges(merged.graph.size());
  const auto measure = [&](std::size_t begin, std::size_t end, int) {
    for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
      if (wanted[node]) edges[node] = measure_edges(merged, roles, node);
    }
  };
  parallel_for(edges.size(), 1024, measure, progress.part(0, 0.8), kStage);

  OodScores scores(workload.queries->rows());
  const auto score = [&](std::size_t begin, std::size_t end, int) {
    for (auto query = static_cast<RowId>(begin); query < end; ++query) {
      scores[query] = combine_distances(workload, merged, roles, query, neighbours(query),
                                        [&](NodeId node) { return edges[node]; });
    }
  };
  parallel_for(scores.size(), 512, score, progress.part(0.8, 1), kStage);
  return scores;
}

double ood_ratio(const Workload& workload, const OodScores& scores, double cutoff) {
  const std::vector<RowId> rows = workload.asked_rows();
  const auto flagged =
      std::ranges::count_if(rows, [&](RowId row) { return scores[row].is_ood(cutoff); });
  return rows.empty() ? 0 : static_cast<double>(flagged) / static_cast<double>(rows.size());
}

}  // namespace joinscope
