#include "core/graph/graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "core/graph/reach.hpp"
#include "core/graph/visited.hpp"
#include "core/support/error.hpp"

namespace joinscope {

Adjacency::Adjacency(const EdgeLists& lists) {
  offsets_.reserve(lists.size() + 1);
  for (const auto& list : lists) offsets_.push_back(offsets_.back() + list.size());
  targets_.reserve(offsets_.back());
  for (const auto& list : lists) targets_.insert(targets_.end(), list.begin(), list.end());
}

Adjacency::Adjacency(Buffer<std::uint64_t> offsets, Buffer<NodeId> targets)
    : offsets_(std::move(offsets)), targets_(std::move(targets)) {
  if (offsets_.empty() || offsets_.front() != 0 || offsets_.back() != targets_.size() ||
      !std::ranges::is_sorted(offsets_)) {
    throw Error("the graph's lists do not add up");
  }
}

EdgeLists Adjacency::to_lists() const {
  EdgeLists lists(size());
  for (std::size_t i = 0; i < size(); ++i) lists[i].assign((*this)[i].begin(), (*this)[i].end());
  return lists;
}

std::size_t Adjacency::bytes() const {
  return offsets().size_bytes() + targets().size_bytes();
}

std::span<const NodeId> Layer::neighbours(NodeId node) const {
  const auto found = std::ranges::lower_bound(nodes, node);
  if (found == nodes.end() || *found != node) return {};
  return edges[static_cast<std::size_t>(found - nodes.begin())];
}

std::size_t Graph::bytes() const {
  std::size_t total = edges.bytes() + std::span(added).size_bytes();
  for (const Layer& layer : layers) total += layer.edges.bytes() + layer.nodes.size() * 4;
  return total;
}

bool Graph::is_added(NodeId from, NodeId to) const {
  return from < added.size() && std::ranges::count(added_edges(from), to) > 0;
}

std::size_t Graph::added_count() const {
  return std::accumulate(added.begin(), added.end(), std::size_t{0});
}

void Graph::check() const {
  const auto check_range = [&](std::span<const NodeId> nodes, std::string_view what) {
    for (const NodeId node : nodes) {
      if (node >= size()) {
        throw Error(fmt::format("{} is out of range: node {} of {}", what, node, size()));
      }
    }
  };
  check_range({&entry, 1}, "the entry");
  check_range(edges.targets(), "a link");
  bool fits = added.empty() || added.size() == size();
  for (std::size_t node = 0; fits && node < added.size(); ++node)
    fits = added[node] <= edges[node].size();
  if (!fits) throw Error("the graph's added edges do not fit its lists");
  for (const Layer& layer : layers) {
    check_range(layer.nodes, "a node of an upper layer");
    check_range(layer.edges.targets(), "a link of an upper layer");
    if (layer.nodes.size() != layer.edges.size() ||
        std::ranges::adjacent_find(layer.nodes, std::greater_equal{}) != layer.nodes.end()) {
      throw Error("an upper layer of the graph is inconsistent");
    }
  }
}

Graph with_added_edges(Graph graph, const EdgeLists& more) {
  if (std::ranges::all_of(more, &std::vector<NodeId>::empty)) return graph;
  graph.added.resize(graph.size());
  Buffer<std::uint64_t> offsets{0};
  Buffer<NodeId> targets;
  Visited listed(graph.size());
  for (NodeId node = 0; node < graph.size(); ++node) {
    listed.clear();
    listed.insert(node);
    for (const NodeId next : graph.edges[node]) {
      listed.insert(next);
      targets.push_back(next);
    }
    const std::size_t before = targets.size();
    listed.insert(more[node], targets);
    graph.added[node] += static_cast<std::uint32_t>(targets.size() - before);
    offsets.push_back(targets.size());
  }
  graph.edges = Adjacency(std::move(offsets), std::move(targets));
  return graph;
}

std::vector<bool> reachable_nodes(const Graph& graph) {
  std::vector<bool> reached(graph.size());
  mark_reached(graph.edges, graph.entry, reached);
  return reached;
}

}  // namespace joinscope
