#pragma once

#include <cstddef>
#include <vector>

#include "core/graph/index.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// What can be wrong with a graph's base layer before any query runs. All lists ascend.
struct GraphHealth {
  std::size_t nodes = 0;
  std::size_t edges = 0;
  /// At place d, how many nodes have d outgoing edges.
  std::vector<std::size_t> degree_histogram;
  /// No walk from the entry gets to these.
  std::vector<NodeId> unreachable;
  /// The entry needs no incoming edge, and is not listed.
  std::vector<NodeId> without_incoming;
  /// Query rows none of whose edges leads to data. Empty unless the graph holds the queries.
  std::vector<RowId> without_data_neighbour;

  [[nodiscard]] double mean_degree() const {
    return nodes == 0 ? 0 : static_cast<double>(edges) / static_cast<double>(nodes);
  }
};

GraphHealth check_health(const Workload& workload, const Index& index);

/// The nodes behind one bar of the histogram.
std::vector<NodeId> nodes_of_degree(const Graph& graph, std::size_t degree);

}  // namespace joinscope
