#pragma once

#include <array>

#include "core/join/walk/greedy.hpp"

namespace joinscope {

/// Collects the matches around those that are known. Points in range wait first in, first out:
/// all of them get expanded, so their order changes nothing. Hybrid search turns to its beam of
/// out-of-range points whenever none is waiting.
template <class Observer>
class Expansion {
 public:
  explicit Expansion(Walker<Observer>& walk)
      : walk_(walk),
        bridging_(walk.work.hybrid && walk.config.bridge),
        enters_queries_(walk.config.bridge || walk.config.margin > 1),
        reach_(enters_queries_ ? static_cast<float>(walk.inputs.workload.metric->squared(
                                     walk.threshold.value() * walk.config.margin))
                               : 0) {}

  void run() {
    walk_.phase = Phase::kExpansion;
    walk_.frontier.clear();
    walk_.beam.clear();
    for (const Neighbour& match : walk_.in_range) {
      if (match.node != walk_.own_node) admit({match, true}, kNoNode, false);
    }
    for (const Neighbour& seen : walk_.unexpanded) admit({seen}, kNoNode, bridging_);
    while (true) {
      while (next_ < walk_.frontier.size())
        next_ += visit(std::span(walk_.frontier).subspan(next_));
      const std::optional<Neighbour> bridge = walk_.beam.pop();
      if (!bridge) break;
      visit({&*bridge, 1});
    }
    walk_.note(
        {.kind = EventKind::kStop,
         .rule = walk_.beam.overflowed() ? StopRule::kBeamExhausted : StopRule::kQueueEmpty});
  }

 private:
  static constexpr std::size_t kBatchNodes = 16;

  /// A query node within the threshold is no obstacle, and takes no place in the beam.
  void admit(const Point& point, NodeId from, bool to_beam) {
    if (point.in_range || point.squared < reach_) {
      walk_.frontier.push_back(point);
      __builtin_prefetch(walk_.graph.edges[point.node].data());
      walk_.note(EventKind::kEnqueue, point, from);
    } else if (to_beam && (bridging_ || walk_.roles.is_data(point.node))) {
      note_offer(walk_, walk_.beam.offer(point), point, from);
    }
  }

  /// Expands the first few of `waiting`, and returns how many. Their distances are computed in one
  /// batch, which hides the wait for memory; the outcome is that of one node at a time.
  std::size_t visit(std::span<const Neighbour> waiting) {
    std::array<Neighbour, kBatchNodes> nodes;
    std::array<std::size_t, kBatchNodes> ends;
    const std::size_t count = std::min(waiting.size(), kBatchNodes);
    walk_.fresh.clear();
    for (std::size_t i = 0; i < count; ++i) {
      nodes[i] = waiting[i];
      gather(nodes[i].node);
      ends[i] = walk_.fresh.size();
    }
    walk_.measure_fresh();
    for (std::size_t i = 0, index = 0; i < count; ++i) {
      walk_.note(EventKind::kPop, nodes[i]);
      note_skips(nodes[i].node);
      for (; index < ends[i]; ++index) {
        admit(walk_.examine(index, nodes[i].node), nodes[i].node, walk_.work.hybrid);
      }
    }
    return count;
  }

  void gather(NodeId node) {
    const auto neighbours = walk_.graph.edges[node];
    std::size_t count = walk_.fresh.size();
    walk_.fresh.resize(count + neighbours.size());
    for (const NodeId next : neighbours) {
      if (!enters_queries_ && !walk_.roles.is_data(next)) continue;
      walk_.fresh[count] = next;
      count += walk_.visited.insert(next) ? 1 : 0;
    }
    walk_.fresh.resize(count);
  }

  void note_skips([[maybe_unused]] NodeId node) {
    if constexpr (Observer::kRecords) {
      for (const NodeId next : walk_.graph.edges[node]) {
        if (enters_queries_ || walk_.roles.is_data(next) || walk_.visited.contains(next)) continue;
        walk_.note({.kind = EventKind::kSkip, .node = next, .from = node});
      }
    }
  }

  Walker<Observer>& walk_;
  bool bridging_;
  bool enters_queries_;
  /// Any node whose square is below this is walked like a match.
  float reach_;
  std::size_t next_ = 0;
};

template <class Observer>
void expand(Walker<Observer>& walk) {
  Expansion<Observer>(walk).run();
}

}  // namespace joinscope
