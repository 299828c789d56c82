#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/graph/beam_search.hpp"
#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

struct LinkRules {
  std::size_t beam = 0;
  /// How many of the nodes that a search saw are pruned.
  std::size_t candidates = 0;
  /// The most edges that a node chooses, and the most that it has with those that point back.
  std::size_t chosen_degree = 0;
  std::size_t max_degree = 0;
};

/// Changes one layer of a graph in place. The result is the same at any thread count.
class LayerEditor {
 public:
  /// Where a search for this node starts; it may use the search that it is given.
  using Start = std::function<NodeId(NodeId node, BeamSearch& search)>;

  /// The first three must outlive this. Searches also follow the `added` edges, which may be empty.
  LayerEditor(const Space& space, EdgeLists& edges, const EdgeLists& added, const LinkRules& rules,
              Start start);

  /// Takes the nodes out. Whoever pointed at one may get edges to its neighbours instead. Returns
  /// the nodes that lost most of their edges, which need link() as well.
  std::vector<NodeId> unlink(const std::vector<bool>& gone, const Progress& progress);

  /// Gives each node edges to what a search for it finds, and edges back.
  void link(std::span<const NodeId> nodes, const Progress& progress);

  /// Each of these identical nodes leads to the next and to the first, as the builders have it.
  /// One that has no edges gets those of the first.
  void join_in_cycle(std::span<const NodeId> copies);

  /// Makes each node reachable from `entry`, but for the `unused`.
  void reconnect(NodeId entry, const std::vector<bool>& unused, const Progress& progress);

 private:
  /// For each of some nodes, the edges that it has chosen.
  using Choices = std::vector<std::vector<Neighbour>>;

  [[nodiscard]] std::vector<Neighbour> measured(NodeId node, std::vector<NodeId> others) const;
  [[nodiscard]] std::vector<Neighbour> bypassing(NodeId node, const std::vector<bool>& gone) const;
  std::vector<Neighbour> choose_edges(NodeId node, std::span<const NodeId> batch,
                                      BeamSearch& search) const;
  [[nodiscard]] bool would_choose(Neighbour chooser, NodeId node) const;
  void link_batch(std::span<const NodeId> batch, const Progress& progress);
  void add_both_ways(std::span<const NodeId> nodes, const Choices& chosen);
  void keep_to_degree(NodeId node);

  const Space* space_;
  EdgeLists* edges_;
  const EdgeLists* added_;
  LinkRules rules_;
  Start start_;
  std::vector<BeamSearch> searches_;
};

}  // namespace joinscope
