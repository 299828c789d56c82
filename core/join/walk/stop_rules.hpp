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

/// Goes on until all that waits is farther than the `width` nearest rows found. It walks through
/// every node, but only rows that the workload offers count, so it serves a union index and a
/// filtered set alike. In a self-join a row is not its own neighbour.
struct UntilBeamSettles {
  using Queue = OpenQueue;

  void start() { nearest.clear(); }

  bool lets_wait(const auto& walk, Neighbour point) {
    if (is_beyond(point)) return false;
    if (!walk.roles.is_data(point.node)) return true;
    const RowId row = walk.roles.data_row(point.node);
    const Workload& workload = walk.inputs.workload;
    if (!workload.offers(row) || (workload.self_join() && row == walk.query)) return true;
    nearest.push_back(point);
    std::push_heap(nearest.begin(), nearest.end());
    if (nearest.size() > width) {
      std::pop_heap(nearest.begin(), nearest.end());
      nearest.pop_back();
    }
    return true;
  }

  [[nodiscard]] StopRule stops_at(const auto& /*walk*/, Neighbour front) const {
    return is_beyond(front) ? StopRule::kBeamExhausted : StopRule::kNone;
  }

  [[nodiscard]] bool is_beyond(Neighbour point) const {
    return nearest.size() == width && nearest.front() < point;
  }

  std::size_t width = 1;
  /// A heap with the farthest in front.
  std::vector<Neighbour> nearest;
};

}  // namespace joinscope
