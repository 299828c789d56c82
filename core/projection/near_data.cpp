#include "core/projection/near_data.hpp"

#include <algorithm>
#include <atomic>
#include <functional>
#include <queue>
#include <unordered_set>
#include <utility>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

using NodeAtDistance = std::pair<float, NodeId>;

std::size_t with_near_misses(std::size_t in_range) {
  constexpr std::size_t kFewestNearMisses = 40;
  return in_range + std::max(kFewestNearMisses, in_range / 2);
}

std::vector<NodeId> nearest_nodes(std::vector<NodeAtDistance> all, std::size_t count) {
  std::ranges::nth_element(all, all.begin() + static_cast<std::ptrdiff_t>(count) - 1);
  std::vector<NodeId> nodes(count);
  for (std::size_t i = 0; i < count; ++i) nodes[i] = all[i].second;
  return nodes;
}

}  // namespace

std::vector<NodeId> scan_near_data(const QueryLens& lens, std::size_t rows,
                                   const Progress& progress) {
  std::vector<NodeAtDistance> all(rows);
  std::atomic<std::size_t> in_range{0};
  const auto measure = [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (auto row = static_cast<RowId>(begin); row < end; ++row) {
      const MeasuredNode measured = lens.measure(lens.roles().data_node(row));
      all[row] = {measured.distance, measured.node};
      if (measured.in_range) ++in_range;
    }
  };
  parallel_for(rows, 8192, measure, progress);
  return nearest_nodes(std::move(all), std::min(rows, with_near_misses(in_range)));
}

std::vector<NodeId> walk_near_data(const QueryLens& lens, std::span<const TraceEvent> events,
                                   std::span<const Match> truth) {
  std::unordered_set<NodeId> seen;
  std::priority_queue<NodeAtDistance, std::vector<NodeAtDistance>, std::greater<>> frontier;
  const auto meet = [&](NodeId node) {
    if (node == kNoNode || !lens.roles().is_data(node) || !seen.insert(node).second) return;
    frontier.emplace(lens.measure(node).distance, node);
  };
  for (const Match& match : truth) meet(lens.roles().data_node(match.row));
  for (const TraceEvent& event : events) meet(event.node);

  // Some rows are in range and yet no matches: filtered ones, and the lower ones of a self-join.
  // Twice as many are visited as are kept, since the first of them may lie on the way in.
  std::vector<NodeAtDistance> visited;
  std::size_t in_range = 0;
  while (!frontier.empty() && visited.size() < 2 * with_near_misses(in_range)) {
    const NodeId node = visited.emplace_back(frontier.top()).second;
    frontier.pop();
    in_range += lens.measure(node).in_range ? 1 : 0;
    for (const NodeId neighbour : lens.neighbours(node)) meet(neighbour);
  }
  if (visited.size() < with_near_misses(in_range)) return {};
  return nearest_nodes(std::move(visited), with_near_misses(in_range));
}

}  // namespace joinscope
