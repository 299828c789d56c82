#pragma once

#include <algorithm>
#include <cmath>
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
    std::size_t next = offer(measure(query, seeds), width);
    while (next < beam_.size()) {
      const NodeId node = beam_[next].node >> 1U;
      beam_[next].node |= kExpanded;
      next = std::min(next, offer(measure(query, edges[node]), width));
      while (next < beam_.size() && (beam_[next].node & kExpanded) != 0) ++next;
    }
    for (Neighbour& near : beam_) near.node >>= 1U;
    return beam_;
  }

  /// Adds those of `nodes` to seen() that the last search did not meet, and returns them.
  std::span<const Neighbour> measure(const std::byte* query, std::span<const NodeId> nodes) {
    fresh_.clear();
    visited_.insert(nodes, fresh_);
    const std::size_t count = fresh_.size();
    squares_.resize(count);
    space_->squared(query, fresh_, squares_.data());
    seen_.resize(seen_.size() + count);
    const std::span<Neighbour> added = std::span(seen_).last(count);
    for (std::size_t i = 0; i < count; ++i) added[i] = {squares_[i], fresh_[i]};
    return added;
  }

  /// Every node that the last search measured, in that order.
  [[nodiscard]] std::span<const Neighbour> seen() const { return seen_; }

 private:
  /// During a search the beam's node numbers are doubled, which keeps their order and frees this
  /// bit.
  static constexpr NodeId kExpanded = 1;

  /// Returns the first place in the beam that changed.
  std::size_t offer(std::span<const Neighbour> found, std::size_t width) {
    // Most are too far, and are dropped without a branch.
    const float limit = beam_.size() < width ? HUGE_VALF : beam_.back().squared;
    hopefuls_.resize(found.size());
    std::size_t count = 0;
    for (const Neighbour& near : found) {
      hopefuls_[count] = {near.squared, near.node << 1U};
      count += near.squared <= limit ? 1 : 0;
    }
    std::size_t first_change = beam_.size();
    for (const Neighbour& near : std::span(hopefuls_).first(count)) {
      const std::ptrdiff_t place = sorted_place<Neighbour>(beam_, near);
      if (beam_.size() < width) beam_.emplace_back();
      if (place == std::ssize(beam_)) continue;
      std::copy_backward(beam_.begin() + place, beam_.end() - 1, beam_.end());
      beam_[place] = near;
      first_change = std::min(first_change, static_cast<std::size_t>(place));
    }
    return first_change;
  }

  const Space* space_;
  Visited visited_;
  Buffer<Neighbour> seen_;
  Buffer<Neighbour> beam_;
  Buffer<Neighbour> hopefuls_;
  Buffer<NodeId> fresh_;
  Buffer<float> squares_;
};

}  // namespace joinscope
