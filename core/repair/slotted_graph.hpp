#pragma once

#include <vector>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// A graph whose base layer is being changed, within the slots that its file has for each node.
struct SlottedGraph {
  EdgeLists edges;
  NodeId entry = 0;
  std::vector<Layer> layers;
  std::vector<std::size_t> slots;

  [[nodiscard]] bool has_room(NodeId node) const { return edges[node].size() < slots[node]; }
  /// Where a search for `query` enters the base layer.
  [[nodiscard]] NodeId descend(const Space& space, const std::byte* query) const;
};

/// Prunes the lists that are longer than their slots.
void fit_to_slots(const Space& space, SlottedGraph& graph);

/// Makes every node reachable from every other, as the upper layers may lead a search to any.
/// Where a list is full, an edge that no node depends on makes way.
void connect_all(const Space& space, SlottedGraph& graph, const Progress& progress);

}  // namespace joinscope
