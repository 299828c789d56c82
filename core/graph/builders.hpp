#pragma once

#include "core/graph/index.hpp"

/// The parts of build_index().
namespace joinscope {

/// A graph that can still grow.
struct Draft {
  EdgeLists edges;
  NodeId entry = 0;
  /// For each upper layer, the lowest first, its nodes with their lists.
  std::vector<std::vector<std::pair<NodeId, std::vector<NodeId>>>> layers;
};

/// Both take distinct vectors. NSG is fastest with near ones together; HNSW inserts them in order.
Draft build_nsg(const Space& space, const IndexOptions& options, const Progress& progress);
Draft build_hnsw(const Space& space, const IndexOptions& options, const Progress& progress);

}  // namespace joinscope
