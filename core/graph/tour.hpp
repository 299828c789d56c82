#pragma once

#include <vector>

#include "core/vectors/space.hpp"

namespace joinscope {

/// All of `count` nodes, each followed by those near it, so that work done in this order finds its
/// rows in the cache. `nearest(node, rank)` is a node's neighbour of that rank, below `ranks`.
template <class Nearest>
std::vector<NodeId> tour_of(std::size_t count, std::size_t ranks, const Nearest& nearest) {
  std::vector<NodeId> tour;
  tour.reserve(count);
  std::vector<bool> met(count);
  std::vector<NodeId> waiting;
  for (NodeId start = 0; start < count; ++start) {
    if (met[start]) continue;
    met[start] = true;
    for (waiting.push_back(start); !waiting.empty();) {
      tour.push_back(waiting.back());
      waiting.pop_back();
      for (std::size_t rank = ranks; rank-- > 0;) {
        const NodeId next = nearest(tour.back(), rank);
        if (!met[next]) waiting.push_back(next);
        met[next] = true;
      }
    }
  }
  return tour;
}

}  // namespace joinscope
