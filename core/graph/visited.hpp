#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/vectors/space.hpp"

namespace joinscope {

/// A set of nodes that empties in constant time: a mark is the number of the current round.
class Visited {
 public:
  explicit Visited(std::size_t nodes) : marks_(nodes) {}

  void clear() {
    if (++round_ != 0) return;
    std::ranges::fill(marks_, 0);
    round_ = 1;
  }
  [[nodiscard]] bool contains(NodeId node) const { return marks_[node] == round_; }
  /// Whether the node is new.
  bool insert(NodeId node) {
    const bool fresh = marks_[node] != round_;
    marks_[node] = round_;
    return fresh;
  }
  /// Inserts all, and appends the new ones to `fresh`.
  void insert(std::span<const NodeId> nodes, Buffer<NodeId>& fresh) {
    std::size_t count = fresh.size();
    fresh.resize(count + nodes.size());
    // In locals, or each store would make the compiler read them again.
    std::uint16_t* const marks = marks_.data();
    NodeId* const out = fresh.data();
    const std::uint16_t round = round_;
    for (const NodeId node : nodes) {
      out[count] = node;  // without a branch: it would be mispredicted half the time
      count += marks[node] != round ? 1 : 0;
      marks[node] = round;
    }
    fresh.resize(count);
  }

 private:
  std::vector<std::uint16_t> marks_;
  std::uint16_t round_ = 1;
};

}  // namespace joinscope
