#pragma once

#include <cstdint>
#include <span>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// For each node about its `k` nearest others, with the nodes numbered by their places in `order`.
/// One large set gets them from a join on cells, whose recall is tuned. Where that would take too
/// long, and elsewhere, they come from build_knn_graph().
Adjacency map_neighbours(const Space& space, std::span<const NodeId> order, std::size_t k,
                         std::uint64_t seed, const Progress& progress);

}  // namespace joinscope
