// All that one search and its graph know of one node.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/api/explain.hpp"

namespace joinscope {

/// The node at the other end of an edge.
struct NodeLink {
  /// Its distance is from the query.
  MeasuredNode other;
  /// 0 is the base layer, or the only one.
  std::uint32_t layer = 0;
  /// It is no part of the published construction.
  bool added = false;
  /// The step at which the search measured one end by way of this edge.
  std::optional<std::size_t> followed;
};

struct NodeReport {
  MeasuredNode node;
  /// The steps of the search that are about it, ascending.
  std::vector<std::size_t> steps;
  /// By layer from the base up, and then with the nearest to the query first. Both are empty
  /// without a graph.
  std::vector<NodeLink> out;
  std::vector<NodeLink> in;
};

/// kNoNode for a row that the run's graph does not hold. Without a graph, the nodes are the data.
NodeId node_of(const QueryRun& run, RowRef row);

/// Finding the edges in reads the whole graph. Throws Error if there is no such node.
NodeReport node_report(const QueryRun& run, NodeId node, const Progress& progress = {});

}  // namespace joinscope
