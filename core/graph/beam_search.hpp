#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/graph/sorted_place.hpp"
#include "core/graph/visited.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Best-first search for the nearest nodes. One object serves many searches on one thread.
class alignas(64) BeamSearch {
 public:
  explicit BeamSearch(const Space& space) : space_(&space), visited_(space.size()) {}

  /// Returns the `width` nearest nodes found, nearest first, valid until the next search.
  /// `edges[node]` gives a node's neighbours.
  template <class Edges>
  std::span<const Neighbour> run(const Edges& edges, const std::byte* query,
                                 std::span<const NodeId> seeds, std::size_t width) {
    visited_.clear();
    seen_.clear();
    beam_.clear();
    expanded_.clear();
    std::size_t next = visit(seeds, query, width);
    while (next < beam_.size()) {
      expanded_[next] = 1;
      next = std::min(next, visit(edges[beam_[next].node], query, width));
      while (next < beam_.size() && expanded_[next] != 0) ++next;
    }
    return beam_;
  }

  /// Adds those of `nodes` to seen() that the last search did not meet.
  void measure(const std::byte* query, std::span<const NodeId> nodes) {
    visit(nodes, query, beam_.size());
  }

  /// Every node that the last search measured, in that order.
  [[nodiscard]] std::span<const Neighbour> seen() const { return seen_; }

 private:
  /// Returns the first place in the beam that changed.
  std::size_t visit(std::span<const NodeId> nodes, const std::byte* query, std::size_t width) {
    fresh_.clear();
    visited_.insert(nodes, fresh_);
    squares_.resize(fresh_.size());
    space_->squared(query, fresh_, squares_.data());
    std::size_t first_change = beam_.size();
    for (std::size_t i = 0; i < fresh_.size(); ++i) {
      const Neighbour found{squares_[i], fresh_[i]};
      seen_.push_back(found);
      if (beam_.size() == width) {
        if (!(found < beam_.back())) continue;
        beam_.pop_back();
        expanded_.pop_back();
      }
      const std::ptrdiff_t place = sorted_place<Neighbour>(beam_, found);
      beam_.insert(beam_.begin() + place, found);
      expanded_.insert(expanded_.begin() + place, 0);
      first_change = std::min(first_change, static_cast<std::size_t>(place));
    }
    return first_change;
  }

  const Space* space_;
  Visited visited_;
  std::vector<Neighbour> seen_;
  std::vector<Neighbour> beam_;
  std::vector<std::uint8_t> expanded_;
  Buffer<NodeId> fresh_;
  Buffer<float> squares_;
};

}  // namespace joinscope
