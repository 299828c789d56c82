#pragma once

#include "core/graph/build_log.hpp"
#include "core/graph/index.hpp"
#include "core/graph/layer_editor.hpp"

/// The parts of build_index().
namespace joinscope {

/// A graph that can still grow.
struct Draft {
  EdgeLists edges;
  NodeId entry = 0;
  /// For each upper layer, the lowest first, its nodes with their lists.
  std::vector<std::vector<std::pair<NodeId, std::vector<NodeId>>>> layers;
  /// Empty, or each node's edges to other islands.
  EdgeLists far;
};

/// All that differs between the kinds of graph that are built here.
struct IndexBuilder {
  /// The builder's own numbering of these distinct vectors.
  std::vector<NodeId> (*order)(const Space& space, std::vector<NodeId> nodes, std::uint64_t seed,
                               const Progress& progress);
  /// `log` may be null.
  Draft (*build)(const Space& space, const IndexOptions& options, const Progress& progress,
                 BuildLog* log);
  /// The options that it reads, the seed aside.
  std::vector<std::size_t> (*settings)(const IndexOptions& options);
  /// How rows are linked in later. Level 0 is the base layer.
  LinkRules (*link_rules)(const IndexOptions& options, std::size_t level);
  /// In distance computations, for the planner.
  double work_per_node;
};

/// build_index(), which tells `log` what it does unless that is null. The graph is the same.
Index build_observed(const Space& space, const IndexOptions& options, const Progress& progress,
                     BuildLog* log);

}  // namespace joinscope
