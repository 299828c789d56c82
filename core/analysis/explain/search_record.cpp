#include "core/analysis/explain/search_record.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace joinscope {
namespace {

struct PathCost {
  std::uint32_t obstacles = 0;
  std::uint32_t not_data = 0;
  float obstacle_distances = 0;
  std::uint32_t hops = 0;
  auto operator<=>(const PathCost&) const = default;
};

/// Dijkstra's search. The cost lies in the nodes, so the first way found to one is its cheapest.
class PathSearch {
 public:
  PathSearch(const QueryLens& lens, const SearchRecord& record)
      : lens_(&lens), record_(&record), previous_(lens.space().size(), kNoNode) {
    for (const NodeId start : record.starts) reach(start, start, {});
  }

  /// Returns whether there is a way to `target`.
  bool run_to(NodeId target, const Progress& progress) {
    while (previous_[target] == kNoNode && !waiting_.empty()) {
      const auto [cost, node] = waiting_.top();
      waiting_.pop();
      for (const NodeId next : lens_->neighbours(node)) reach(next, node, cost);
      progress.check();
    }
    return previous_[target] != kNoNode;
  }

  [[nodiscard]] std::vector<MeasuredNode> path_to(NodeId node) const {
    std::vector<MeasuredNode> path{lens_->measure(node)};
    for (; previous_[node] != node; node = previous_[node]) {
      path.push_back(lens_->measure(previous_[node]));
    }
    std::ranges::reverse(path);
    return path;
  }

 private:
  using Entry = std::pair<PathCost, NodeId>;

  void reach(NodeId node, NodeId from, PathCost cost) {
    if (previous_[node] != kNoNode) return;
    previous_[node] = from;
    const MeasuredNode measured = lens_->measure(node);
    cost.hops += 1;
    if (!measured.in_range && !record_->history(node).expanded) {
      cost.obstacles += 1;
      cost.not_data += measured.row.side == Side::kData ? 0 : 1;
      cost.obstacle_distances += measured.distance;
    }
    waiting_.emplace(cost, node);
  }

  const QueryLens* lens_;
  const SearchRecord* record_;
  /// A start is its own; kNoNode for a node that has not been reached.
  std::vector<NodeId> previous_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting_;
};

}  // namespace

SearchRecord::SearchRecord(const Trace& trace) {
  greedy_stop = expansion_stop = std::max<std::size_t>(trace.events.size(), 1) - 1;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    const bool expanding = event.phase == Phase::kExpansion;
    switch (event.kind) {
      case EventKind::kSeed:
        if (!trace.is_nearest()) starts.push_back(event.node);
        seeded_own_node = seeded_own_node || event.source == SeedSource::kOwnNode;
        break;
      case EventKind::kDistance:
        histories[event.node].measured = step;
        if (trace.roles.is_data(event.node)) {
          closest = std::min(closest.value_or(event.distance), event.distance);
        }
        break;
      case EventKind::kMatch:
      case EventKind::kUnreported:
        expansion_ran = true;
        break;
      case EventKind::kEnqueue:
        if (!expanding) break;
        histories[event.node].queued_for_expansion = step;
        expansion_ran = true;
        break;
      case EventKind::kEvict:
        histories[event.node].evicted = step;
        break;
      case EventKind::kPop:
        // A top-k search carries nothing over from the descent.
        if (!trace.is_nearest() || event.phase != Phase::kDescent) starts.push_back(event.node);
        // The descent follows the edges of upper layers, and leaves the base layer's alone.
        if (event.phase != Phase::kDescent) histories[event.node].expanded = step;
        break;
      case EventKind::kSkip:
        if (!histories[event.node].skipped) histories[event.node].skipped = step;
        break;
      case EventKind::kStop:
        (expanding ? expansion_stop : greedy_stop) = step;
        break;
      case EventKind::kDecision:
      case EventKind::kCache:
      case EventKind::kKeep:
      case EventKind::kDrop:
      case EventKind::kProbe:
        break;
    }
  }
}

std::vector<std::vector<MeasuredNode>> cheapest_paths(const QueryLens& lens,
                                                      const SearchRecord& record,
                                                      std::span<const NodeId> targets,
                                                      const Progress& progress) {
  PathSearch search(lens, record);
  std::vector<std::vector<MeasuredNode>> paths(targets.size());
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (search.run_to(targets[i], progress)) paths[i] = search.path_to(targets[i]);
  }
  return paths;
}

}  // namespace joinscope
