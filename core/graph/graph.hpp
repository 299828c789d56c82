#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "core/vectors/workload.hpp"

namespace joinscope {

using EdgeLists = std::vector<std::vector<NodeId>>;

/// Lists of nodes, stored end to end.
class Adjacency {
 public:
  Adjacency() = default;
  explicit Adjacency(const EdgeLists& lists);
  /// Throws Error unless `offsets` rise from 0 to the number of targets.
  Adjacency(Buffer<std::uint64_t> offsets, Buffer<NodeId> targets);

  [[nodiscard]] std::size_t size() const { return offsets_.size() - 1; }
  [[nodiscard]] std::size_t edge_count() const { return targets_.size(); }
  [[nodiscard]] std::span<const NodeId> operator[](std::size_t list) const {
    return {targets_.data() + offsets_[list], targets_.data() + offsets_[list + 1]};
  }
  [[nodiscard]] std::span<const std::uint64_t> offsets() const { return offsets_; }
  [[nodiscard]] std::span<const NodeId> targets() const { return targets_; }
  [[nodiscard]] EdgeLists to_lists() const;
  [[nodiscard]] std::size_t bytes() const;

  bool operator==(const Adjacency&) const = default;

 private:
  Buffer<std::uint64_t> offsets_{0};
  Buffer<NodeId> targets_;
};

/// For each of `count` numbers, which of `lists` lists hold it, ascending. `list_of` gives one.
template <class ListOf>
Adjacency lists_holding(std::size_t count, std::size_t lists, const ListOf& list_of) {
  Buffer<std::uint64_t> offsets(count + 1, 0);
  for (std::size_t list = 0; list < lists; ++list) {
    for (const NodeId entry : list_of(list)) ++offsets[entry];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<NodeId> holders(offsets.back());
  for (auto list = static_cast<NodeId>(lists); list-- > 0;) {
    for (const NodeId entry : list_of(list)) holders[--offsets[entry]] = list;
  }
  return {std::move(offsets), std::move(holders)};
}

/// An upper layer of an HNSW graph.
struct Layer {
  /// Ascending.
  std::vector<NodeId> nodes;
  /// One list for each of `nodes`.
  Adjacency edges;

  /// Empty for a node that is not on this layer.
  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node) const;
  bool operator==(const Layer&) const = default;
};

/// All that the join knows of an index: neighbours and an entry.
struct Graph {
  Adjacency edges;
  NodeId entry = 0;
  /// The lowest first; empty unless HNSW.
  std::vector<Layer> layers;
  /// For each node, how many edges at the end of its list were added to the published construction:
  /// between islands, or for queries that lie far from the data. Empty if there are none.
  std::vector<std::uint32_t> added;

  [[nodiscard]] std::size_t size() const { return edges.size(); }
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] std::span<const NodeId> added_edges(NodeId node) const {
    return edges[node].last(added.empty() ? 0 : added[node]);
  }
  /// The rest of its list.
  [[nodiscard]] std::span<const NodeId> plain_edges(NodeId node) const {
    return edges[node].first(edges[node].size() - added_edges(node).size());
  }
  [[nodiscard]] bool is_added(NodeId from, NodeId to) const;
  [[nodiscard]] std::size_t added_count() const;
  /// Throws Error if the entry or a link is out of range. Call it on any graph read from a file.
  void check() const;
  bool operator==(const Graph&) const = default;
};

/// `graph` with those of `more` that it lacks as added edges. `more` is empty, or has a list for
/// each node.
Graph with_added_edges(Graph graph, const EdgeLists& more);

/// Which nodes a walk from the entry reaches on the base layer.
std::vector<bool> reachable_nodes(const Graph& graph);

}  // namespace joinscope
