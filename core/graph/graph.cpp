#include "core/graph/graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "core/graph/reach.hpp"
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
  std::size_t total = edges.bytes();
  for (const Layer& layer : layers) total += layer.edges.bytes() + layer.nodes.size() * 4;
  return total;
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
  for (const Layer& layer : layers) {
    check_range(layer.nodes, "a node of an upper layer");
    check_range(layer.edges.targets(), "a link of an upper layer");
    if (layer.nodes.size() != layer.edges.size() ||
        std::ranges::adjacent_find(layer.nodes, std::greater_equal{}) != layer.nodes.end()) {
      throw Error("an upper layer of the graph is inconsistent");
    }
  }
}

std::vector<bool> reachable_nodes(const Graph& graph) {
  std::vector<bool> reached(graph.size());
  mark_reached(graph.edges, graph.entry, reached);
  return reached;
}

}  // namespace joinscope
