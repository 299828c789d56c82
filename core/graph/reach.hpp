#pragma once

#include <vector>

#include "core/vectors/space.hpp"

namespace joinscope {

/// Marks `start` and all that a walk from it reaches, going on from no node that is marked already.
/// `edges[node]` gives a node's neighbours.
template <class Edges>
void mark_reached(const Edges& edges, NodeId start, std::vector<bool>& reached) {
  reached[start] = true;
  for (std::vector<NodeId> waiting{start}; !waiting.empty();) {
    const NodeId node = waiting.back();
    waiting.pop_back();
    for (const NodeId next : edges[node]) {
      if (!reached[next]) waiting.push_back(next);
      reached[next] = true;
    }
  }
}

}  // namespace joinscope
