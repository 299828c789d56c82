#pragma once

#include <cstdint>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// For each node its approximate `k` nearest others (fewer if there are fewer), nearest first.
/// A seed gives one result at any thread count.
Adjacency build_knn_graph(const Space& space, std::size_t k, std::uint64_t seed,
                          const Progress& progress = {});

}  // namespace joinscope
