#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace joinscope {

/// A growing graph's plain and added edges, as one list a node for a search.
struct BothLists {
  /// Valid until the next call on this thread.
  std::span<const NodeId> operator[](NodeId node) const {
    if (added.empty() || added[node].empty()) return plain[node];
    thread_local std::vector<NodeId> list;
    list = plain[node];
    list.insert(list.end(), added[node].begin(), added[node].end());
    return list;
  }

  const EdgeLists& plain;
  /// May be empty.
  const EdgeLists& added;
};

}  // namespace joinscope
