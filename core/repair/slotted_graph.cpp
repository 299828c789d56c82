#include "core/repair/slotted_graph.hpp"

#include <algorithm>
#include <tuple>

#include "core/graph/beam_search.hpp"
#include "core/graph/prune.hpp"
#include "core/graph/reach.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kHostBeam = 64;

class Connector {
 public:
  Connector(const Space& space, SlottedGraph& graph, const Progress& progress)
      : space_(space),
        graph_(graph),
        progress_(progress),
        search_(space),
        parent_(graph.edges.size(), kNoNode),
        incoming_(graph.edges.size()) {
    for (const auto& list : graph.edges) {
      for (const NodeId next : list) ++incoming_[next];
    }
  }

  void lead_to_all() {
    grow_tree(graph_.entry, graph_.entry);
    for (NodeId node = 0; node < parent_.size(); ++node) {
      if (parent_[node] != kNoNode) continue;
      const auto near = search_near(node);
      // One of the very nearest is worth the edge that it gives up.
      const auto first = near.first(std::min<std::size_t>(near.size(), 8));
      const auto roomy = std::ranges::find_if(
          first, [&](const Neighbour& host) { return graph_.has_room(host.node); });
      NodeId host = roomy != first.end() && add(roomy->node, node) ? roomy->node : kNoNode;
      for (auto next = near.begin(); host == kNoNode && next != near.end(); ++next) {
        if (add(next->node, node)) host = next->node;
      }
      // A tree has fewer edges than nodes, so some node has a slot to spare.
      for (NodeId other = 0; host == kNoNode && other < parent_.size(); ++other) {
        if (parent_[other] != kNoNode && add(other, node)) host = other;
      }
      if (host == kNoNode) throw Error("the index has too few edges a node to connect its rows");
      grow_tree(node, host);
    }
  }

  void lead_back_from_all() {
    const std::size_t count = graph_.edges.size();
    const Adjacency backwards = lists_holding(
        count, count, [&](std::size_t node) { return std::span(graph_.edges[node]); });
    std::vector<bool> leads_back(count);
    mark_reached(backwards, graph_.entry, leads_back);
    for (NodeId node = 0; node < count; ++node) {
      if (leads_back[node]) continue;
      const auto near = search_near(node);
      const auto way =
          std::ranges::find_if(near, [&](const Neighbour& next) { return leads_back[next.node]; });
      // One that has no edge to spare leads on to a leaf of the tree, which has.
      if (add(node, way == near.end() ? graph_.entry : way->node))
        mark_reached(backwards, node, leads_back);
    }
  }

 private:
  /// A search from the entry meets only nodes that are reached.
  std::span<const Neighbour> search_near(NodeId node) {
    progress_.check();
    const NodeId start = graph_.descend(space_, space_.row(node));
    const std::array seeds{graph_.entry, parent_[start] == kNoNode ? graph_.entry : start};
    return search_.run(graph_.edges, space_.row(node), seeds, kHostBeam);
  }

  void grow_tree(NodeId root, NodeId parent) {
    parent_[root] = parent;
    std::vector<NodeId> reached{root};
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const NodeId next : graph_.edges[reached[i]]) {
        if (parent_[next] != kNoNode) continue;
        parent_[next] = reached[i];
        reached.push_back(next);
      }
    }
  }

  /// In a full list it replaces the edge to the node with the most ways in, unless the tree needs
  /// it.
  bool add(NodeId from, NodeId to) {
    std::vector<NodeId>& list = graph_.edges[from];
    if (graph_.has_room(from)) {
      list.push_back(to);
    } else {
      const auto spare = std::ranges::max_element(
          list, {}, [&](NodeId next) { return std::pair(parent_[next] != from, incoming_[next]); });
      if (spare == list.end() || parent_[*spare] == from) return false;
      --incoming_[std::exchange(*spare, to)];
    }
    ++incoming_[to];
    return true;
  }

  const Space& space_;
  SlottedGraph& graph_;
  const Progress& progress_;
  BeamSearch search_;
  /// In a tree of edges from the entry; kNoNode for a node that is not reached yet.
  std::vector<NodeId> parent_;
  std::vector<std::uint32_t> incoming_;
};

}  // namespace

NodeId SlottedGraph::descend(const Space& space, const std::byte* query) const {
  Neighbour best{space.squared(query, entry), entry};
  for (std::size_t level = layers.size(); level > 0; --level) {
    for (NodeId from = kNoNode; from != best.node;) {
      from = best.node;
      for (const NodeId next : layers[level - 1].neighbours(from)) {
        if (const float squared = space.squared(query, next); squared < best.squared)
          best = {squared, next};
      }
    }
  }
  return best.node;
}

void fit_to_slots(const Space& space, SlottedGraph& graph) {
  for (NodeId node = 0; node < graph.edges.size(); ++node) {
    std::vector<NodeId>& list = graph.edges[node];
    std::erase(list, node);
    if (list.size() <= graph.slots[node]) continue;
    std::vector<Neighbour> measured;
    measured.reserve(list.size());
    for (const NodeId next : list) measured.push_back({space.squared(node, next), next});
    list.clear();
    for (const Neighbour& kept : prune(space, measured, graph.slots[node]))
      list.push_back(kept.node);
  }
}

void connect_all(const Space& space, SlottedGraph& graph, const Progress& progress) {
  Connector connector(space, graph, progress);
  connector.lead_to_all();
  connector.lead_back_from_all();
}

}  // namespace joinscope
