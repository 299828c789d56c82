#include "core/graph/islands.hpp"

#include <algorithm>
#include <numeric>

#include "core/graph/beam_search.hpp"
#include "core/graph/partition.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

/// How many of its nearest may tie a node to an island.
constexpr std::size_t kTies = 8;
/// A tie is cut if its square is this many times that of its target's own last tie. So a stray
/// node does not join the islands that it lies between.
constexpr float kLongestTie = 2;
/// How many members stand for an island in what is measured of it.
constexpr std::size_t kIslandProbes = 16;
/// A larger island may be a whole landscape, through which searches find their way as it is.
constexpr std::size_t kLargeIsland = 1024;
constexpr std::size_t kProbeBeam = 4;

/// Nodes in groups that can be joined.
class TiedGroups {
 public:
  explicit TiedGroups(const Space& space) : leader_(all_nodes(space)) {}

  void tie(NodeId node, NodeId other) {
    const NodeId joined = leader_of(other);
    leader_[leader_of(node)] = joined;
  }

  /// Each ascends.
  EdgeLists lists() {
    EdgeLists groups(leader_.size());
    for (NodeId node = 0; node < leader_.size(); ++node) groups[leader_of(node)].push_back(node);
    std::erase_if(groups, [](const auto& group) { return group.empty(); });
    return groups;
  }

 private:
  NodeId leader_of(NodeId node) {
    while (leader_[node] != node) node = leader_[node] = leader_[leader_[node]];
    return node;
  }

  std::vector<NodeId> leader_;
};

TiedGroups tie_near_nodes(const Space& space, const Adjacency& knn, const Progress& progress) {
  std::vector<float> squares(space.size() * kTies);
  const auto measure = [&](std::size_t begin, std::size_t end, int) {
    for (auto node = static_cast<NodeId>(begin); node < end; ++node)
      space.squared(space.row(node), knn[node].first(kTies), &squares[node * kTies]);
  };
  parallel_for(space.size(), 1024, measure, progress.silent());
  TiedGroups groups(space);
  for (NodeId node = 0; node < space.size(); ++node) {
    for (std::size_t rank = 0; rank < kTies; ++rank) {
      const NodeId other = knn[node][rank];
      if (squares[node * kTies + rank] <= kLongestTie * squares[(other + 1) * kTies - 1])
        groups.tie(node, other);
    }
  }
  return groups;
}

std::vector<NodeId> probes_of(std::span<const NodeId> members) {
  std::vector<NodeId> probes(std::min(members.size(), kIslandProbes));
  for (std::size_t i = 0; i < probes.size(); ++i)
    probes[i] = members[i * members.size() / probes.size()];
  return probes;
}

NodeId central_member(const Space& space, std::span<const NodeId> members) {
  const std::vector<NodeId> probes = probes_of(members);
  std::vector<float> squares(probes.size());
  Neighbour best{HUGE_VALF, kNoNode};
  for (const NodeId probe : probes) {
    space.squared(space.row(probe), probes, squares.data());
    best = std::min(best, {std::reduce(squares.begin(), squares.end()), probe});
  }
  return best.node;
}

/// Whether narrow searches from an island get to the island `target`, most of the time.
bool finds_way(const Space& space, const EdgeLists& edges, std::span<const NodeId> members,
               std::span<const NodeId> target, BeamSearch& search) {
  const std::vector<NodeId> probes = probes_of(members);
  const auto arrives = [&](NodeId probe) {
    const auto found = search.run(edges, space.row(target.front()), {&probe, 1}, kProbeBeam);
    return std::ranges::binary_search(target, found.front().node);
  };
  return 4 * std::ranges::count_if(probes, arrives) >= 3 * std::ssize(probes);
}

}  // namespace

Islands::Islands(const Space& space, const Adjacency& knn, const Progress& progress)
    : space_(&space) {
  if (knn[0].size() < kTies) return;
  TiedGroups groups = tie_near_nodes(space, knn, progress);
  members_ = groups.lists();
  // Smaller groups are strays, whose own nearest lead out. They count only among real islands.
  const auto is_closed = [](const auto& group) { return group.size() > kTies; };
  if (std::ranges::count_if(members_, is_closed) < 2) members_.clear();
  // So many strays are the thin outskirts of the islands, and belong to them.
  if (kTies * members_.size() > 2 * space.size()) {
    for (const auto& group : members_) {
      if (!is_closed(group)) groups.tie(group.front(), knn[group.front()][group.size() - 1]);
    }
    members_ = groups.lists();
  }
  if (2 * members_.size() > space.size()) members_.clear();
  for (const auto& members : members_) entry_points_.push_back(central_member(space, members));
}

EdgeLists Islands::far_edges(const EdgeLists& routes, const EdgeLists& edges,
                             const Progress& progress) const {
  EdgeLists far(space_->size());
  std::vector<BeamSearch> searches(thread_count(), BeamSearch(*space_));
  const auto hand_out = [&](std::size_t begin, std::size_t end, int worker) {
    for (std::size_t island = begin; island < end; ++island) {
      const std::vector<NodeId>& members = members_[island];
      std::vector<NodeId> targets;
      for (const NodeId other : routes[island]) {
        // An edge for most of the graph's nodes is too dear for a stray.
        if (2 * members.size() > space_->size() && members_[other].size() <= kTies) continue;
        if (members.size() <= kLargeIsland ||
            !finds_way(*space_, edges, members, members_[other], searches[worker]))
          targets.push_back(entry_points_[other]);
      }
      for (const NodeId member : members) far[member] = targets;
    }
  };
  parallel_for(members_.size(), 16, hand_out, progress.silent());
  return far;
}

}  // namespace joinscope
