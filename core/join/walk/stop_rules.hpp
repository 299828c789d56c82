#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/join/walk/queues.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

// The policies that make the one best-first search a join's greedy phase or a top-k search. Each
// says which measured points wait, and when the nearest waiting one ends the search.

/// The paper's three rules.
class UntilInRange {
 public:
  using Queue = GreedyQueue;
  static constexpr bool kHasRange = true;

  void start() {
    best_ = std::numeric_limits<float>::infinity();
    stale_ = 0;
  }

  static bool lets_wait(const auto& /*walk*/, Neighbour /*point*/) { return true; }

  StopRule stops_at(const auto& walk, Neighbour front) {
    if (walk.is_in_range(front)) return StopRule::kInRange;
    if (walk.own_node != kNoNode) return StopRule::kNeighbourhoodProbed;
    stale_ = front.squared < best_ ? 0 : stale_ + 1;
    best_ = std::min(best_, front.squared);
    return stale_ >= walk.config.convergence ? StopRule::kConverged : StopRule::kNone;
  }

 private:
  float best_ = 0;
  std::size_t stale_ = 0;
};

/// Goes on until all that waits is farther than the whole beam, and keeps the `k` nearest rows that
/// the workload offers. It walks through every node, so it serves a union index and a filtered set
/// alike. As in hnswlib and FAISS, a point must be strictly nearer to displace another.
struct UntilBeamSettles {
  using Queue = OpenQueue;
  static constexpr bool kHasRange = false;

  void start() {
    nearest.clear();
    beam.clear();
  }

  bool lets_wait(auto& walk, Neighbour point) {
    if (descending) return walk.queue.empty() || point.squared < walk.queue.front().squared;
    const bool is_near = nearest.size() < k || point.squared < nearest.front().squared;
    // FAISS queues up to k nodes, and goes on with those that tie with the end of its beam.
    const bool waits = beam.size() < width || point.squared < beam.front() ||
                       (is_near && k > width && point.squared == beam.front());
    if (!waits && !is_near) return false;
    const Workload& workload = walk.inputs.workload;
    const RowId row = walk.roles.data_row(point.node);
    const bool offered =
        walk.roles.is_data(point.node) && workload.offers(row) && workload.allows(walk.query, row);
    if (waits && (offered || all_fill_beam)) push(beam, point.squared, width);
    if (is_near && offered && !(workload.self_join() && row == walk.query)) {
      if (nearest.size() == k) walk.note(EventKind::kDrop, nearest.front());
      push(nearest, point, k);
      walk.note(EventKind::kKeep, point);
    }
    return waits;
  }

  [[nodiscard]] StopRule stops_at(const auto& walk, Neighbour front) const {
    // Nothing is nearer than k copies of the query.
    const bool unbeatable =
        nearest.size() == k && nearest.front().squared == 0 && walk.space.has_true_metric();
    if (unbeatable && stops_at_copies) return StopRule::kInRange;
    return beam.size() == width && front.squared > beam.front() ? StopRule::kBeamExhausted
                                                                : StopRule::kNone;
  }

  template <class T>
  static void push(std::vector<T>& heap, T value, std::size_t most) {
    if (heap.size() == most) {
      std::pop_heap(heap.begin(), heap.end());
      heap.pop_back();
    }
    heap.push_back(value);
    std::push_heap(heap.begin(), heap.end());
  }

  std::size_t k = 1;
  std::size_t width = 1;
  /// FAISS's rule: nodes that cannot be results take places in the beam too.
  bool all_fill_beam = false;
  bool stops_at_copies = false;
  /// On an upper layer only a nearer node waits, and none is kept.
  bool descending = false;
  /// Heaps with the farthest in front.
  std::vector<Neighbour> nearest;
  std::vector<float> beam;
};

}  // namespace joinscope
