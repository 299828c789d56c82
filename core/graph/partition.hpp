#pragma once

#include <cstdint>
#include <vector>

#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Nodes in an order that keeps near ones together, cut into small groups.
struct Partition {
  std::vector<NodeId> order;
  /// Group i is order[bounds[i]] to order[bounds[i + 1] - 1].
  std::vector<std::size_t> bounds;
};

/// Halves `nodes` again and again between two random members, until no group passes `group_size`.
Partition partition_nodes(const Space& space, std::vector<NodeId> nodes, std::size_t group_size,
                          std::uint64_t seed, const Progress& progress = {});

/// 0, 1, ... for every node of the space.
std::vector<NodeId> all_nodes(const Space& space);

}  // namespace joinscope
