#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/support/memory.hpp"
#include "core/support/memory_limit.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// For each of some queries, the `width` nearest rows that it has been offered. Threads may work on
/// different queries at once.
class NearestLists {
 public:
  NearestLists(std::size_t queries, std::size_t width)
      : width_(width), heaps_(queries * width), sizes_(queries) {}

  void offer(std::size_t query, std::span<const Neighbour> rows) {
    Neighbour* heap = &heaps_[query * width_];
    std::uint32_t& size = sizes_[query];
    for (const Neighbour& row : rows) {
      if (size == width_) {
        if (!(row < heap[0])) continue;
        std::pop_heap(heap, heap + size--);
      }
      heap[size++] = row;
      std::push_heap(heap, heap + size);
    }
  }

  /// Fills them as `compute` would, as a stage of that name. `work` goes with them.
  template <class Compute, class Work>
  void fill(const std::string& stage, const Compute& compute, Work& work) {
    if (!stage.empty()) std::ranges::fill(heaps_, Neighbour{});
    run_stage(stage, compute, heaps_, sizes_, work);
  }

  /// The square that a row must not exceed to get in.
  [[nodiscard]] float bound(std::size_t query) const {
    return sizes_[query] == width_ ? heaps_[query * width_].squared : HUGE_VALF;
  }
  /// In any order. A caller that reorders them may offer no more.
  [[nodiscard]] std::span<Neighbour> of(std::size_t query) {
    return {heaps_.data() + query * width_, sizes_[query]};
  }

 private:
  std::size_t width_;
  Buffer<Neighbour> heaps_;
  std::vector<std::uint32_t> sizes_;
};

}  // namespace joinscope
