#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/graph/near_key.hpp"
#include "core/graph/visited.hpp"
#include "core/support/memory.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Best-first search for the nearest nodes. One object serves many searches on one thread.
class alignas(64) BeamSearch {
 public:
  explicit BeamSearch(const Space& space) : space_(&space), visited_(space.size()) {}

  /// From now on it measures in `space`, which has the same nodes.
  void measure_in(const Space& space) { space_ = &space; }

  /// Returns the `width` nearest nodes found, nearest first, valid until the next search.
  /// `edges[node]` gives a node's neighbours.
  template <class Edges>
  std::span<const Neighbour> run(const Edges& edges, const std::byte* query,
                                 std::span<const NodeId> seeds, std::size_t width) {
    visited_.clear();
    seen_.clear();
    beam_.assign(round_up(std::min(width, space_->size()), kKeyBlock), kNoKey);
    width = std::min(width, beam_.size());
    offer(measure(query, seeds), width, 0);
    for (std::size_t next = 0; next < width && beam_[next] != kNoKey;) {
      beam_[next] &= ~kWaiting;
      next = offer(measure(query, edges[node_in_key(beam_[next])]), width, next);
      while (next < width && (beam_[next] & kWaiting) == 0) ++next;
    }
    nearest_.clear();
    for (std::size_t i = 0; i < width && beam_[i] != kNoKey; ++i)
      nearest_.push_back({neighbour_of(beam_[i]).squared, node_in_key(beam_[i])});
    return nearest_;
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
  /// Returns the first place in the beam that changed, if that is before `place`.
  std::size_t offer(std::span<const Neighbour> found, std::size_t width, std::size_t place) {
    // Most are too far, and are dropped without a branch.
    const float limit = neighbour_of(beam_[width - 1]).squared;
    hopefuls_.resize(found.size());
    std::size_t count = 0;
    for (const Neighbour& near : found) {
      hopefuls_[count] = waiting_key(near.squared, near.node);
      count += near.squared <= limit ? 1 : 0;
    }
    if (count == 0) return place;
    const std::span<const NearKey> hopefuls = std::span(hopefuls_).first(count);
    keep_least_(std::span(beam_).first(std::min(beam_.size(), round_up(seen_.size(), kKeyBlock))),
                hopefuls);
    for (const NearKey least = std::ranges::min(hopefuls); place > 0 && beam_[place - 1] >= least;)
      --place;
    return place;
  }

  const Space* space_;
  KeepLeastKernel keep_least_ = best_kernels().keep_least;
  Visited visited_;
  Buffer<Neighbour> seen_;
  Buffer<NearKey> beam_;
  Buffer<NearKey> hopefuls_;
  Buffer<Neighbour> nearest_;
  Buffer<NodeId> fresh_;
  Buffer<float> squares_;
};

}  // namespace joinscope
