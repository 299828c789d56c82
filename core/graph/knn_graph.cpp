// Random partitions give a first guess, which rounds of "a neighbour's neighbour" improve. Each
// node writes only its own list and reads a snapshot of the others, so threads change nothing.
#include "core/graph/knn_graph.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>

#include "core/graph/near_key.hpp"
#include "core/graph/partition.hpp"
#include "core/graph/tour.hpp"
#include "core/graph/visited.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

constexpr int kPartitions = 4;
constexpr std::size_t kGroupSize = 64;
/// How many of its nearest a node follows in a round, and how many of those that point to it.
constexpr std::size_t kFollowed = 12;
constexpr int kMaxRounds = 12;
/// The rounds end when less than this share of the followed neighbours changed.
constexpr double kSettled = 0.02;
/// Marks a link that has not been followed yet. Node numbers leave this bit free.
constexpr NodeId kUnfollowed = NodeId{1} << 31U;

class KnnBuilder {
 public:
  KnnBuilder(const Space& space, std::size_t k)
      : space_(space),
        k_(k),
        followed_(std::min(k, kFollowed)),
        lists_(space.size() * round_up(k, kKeyBlock), kNoKey),
        workers_(thread_count(), Worker{Visited(space.size())}) {}

  void compare_within(const Partition& partition, const Progress& progress) {
    const auto compare = [&](std::size_t begin, std::size_t end, int worker) {
      for (std::size_t group = begin; group < end; ++group) {
        const std::span members(partition.order.data() + partition.bounds[group],
                                partition.order.data() + partition.bounds[group + 1]);
        for (const NodeId node : members) {
          Worker& scratch = start(node, worker);
          scratch.visited.insert(members, scratch.fresh);
          improve(node, scratch);
        }
      }
    };
    parallel_for(partition.bounds.size() - 1, 8, compare, progress, kStage);
  }

  /// Returns the share of the followed neighbours that changed.
  double follow_neighbours(const Progress& progress) {
    take_snapshot();
    // Once most neighbours stay, so does the order in which to take the nodes.
    if (changed_share_ > 0.25)
      tour_ = tour_of(space_.size(), followed_, [&](NodeId node, std::size_t rank) {
        return links(node)[rank] & ~kUnfollowed;
      });
    std::atomic<std::size_t> changes{0};
    const auto follow = [&](std::size_t begin, std::size_t end, int worker) {
      std::size_t changed = 0;
      for (const NodeId node : std::span(tour_).subspan(begin, end - begin)) {
        Worker& scratch = start(node, worker);
        gather_candidates(node, scratch);
        changed += improve(node, scratch);
      }
      changes += changed;
    };
    parallel_for(tour_.size(), 256, follow, progress, kStage);
    changed_share_ = static_cast<double>(changes) / static_cast<double>(tour_.size() * followed_);
    return changed_share_;
  }

  Adjacency finish() {
    links_ = Buffer<NodeId>();
    Buffer<std::uint64_t> offsets(space_.size() + 1);
    for (std::size_t node = 0; node < offsets.size(); ++node) offsets[node] = node * k_;
    Buffer<NodeId> targets(space_.size() * k_);
    parallel_for(space_.size(), 4096, [&](std::size_t begin, std::size_t end, int) {
      for (auto node = static_cast<NodeId>(begin); node < end; ++node)
        std::ranges::transform(list(node).first(k_), &targets[node * k_], node_in_key);
    });
    return {std::move(offsets), std::move(targets)};
  }

 private:
  static constexpr std::string_view kStage = "Finding nearest neighbours";

  struct alignas(64) Worker {
    Visited visited;
    Buffer<NodeId> fresh;
    Buffer<float> squares;
    Buffer<NearKey> keys;
  };

  std::span<NearKey> list(NodeId node) {
    const std::size_t length = round_up(k_, kKeyBlock);
    return {lists_.data() + node * length, length};
  }
  [[nodiscard]] std::span<const NodeId> links(NodeId node) const {
    return {links_.data() + node * 2 * followed_, link_counts_[node]};
  }

  Worker& start(NodeId node, int worker) {
    Worker& scratch = workers_[worker];
    scratch.visited.clear();
    scratch.fresh.clear();
    scratch.visited.insert(node);
    for (const NearKey key : list(node)) {
      if (key != kNoKey) scratch.visited.insert(node_in_key(key));
    }
    return scratch;
  }

  /// Rank by rank, so that a popular node keeps those to whom it is nearest.
  void take_snapshot() {
    links_.resize(space_.size() * 2 * followed_);
    link_counts_.assign(space_.size(), static_cast<std::uint8_t>(followed_));
    // The same links rank by rank, so that the second loop reads them in order.
    Buffer<NodeId> by_rank(space_.size() * followed_);
    parallel_for(space_.size(), 4096, [&](std::size_t begin, std::size_t end, int) {
      for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
        for (std::size_t rank = 0; rank < followed_; ++rank) {
          NearKey& key = list(node)[rank];
          links_[node * 2 * followed_ + rank] = by_rank[rank * space_.size() + node] =
              node_in_key(key) | ((key & kWaiting) != 0 ? kUnfollowed : 0);
          key &= ~kWaiting;
        }
      }
    });
    for (std::size_t rank = 0; rank < followed_; ++rank) {
      for (NodeId node = 0; node < space_.size(); ++node) {
        const NodeId link = by_rank[rank * space_.size() + node];
        const NodeId target = link & ~kUnfollowed;
        if (link_counts_[target] == 2 * followed_) continue;
        links_[target * 2 * followed_ + link_counts_[target]++] = node | (link & kUnfollowed);
      }
    }
  }

  /// Two links that were both there in the last round have been followed already.
  void gather_candidates(NodeId node, Worker& scratch) const {
    for (const NodeId first : links(node)) {
      const NodeId* list = &links_[std::size_t{first & ~kUnfollowed} * 2 * followed_];
      __builtin_prefetch(list);
      __builtin_prefetch(list + 2 * followed_ - 1);
    }
    std::array<NodeId, 2 * kFollowed * (2 * kFollowed + 1)> found;
    std::size_t count = 0;
    for (const NodeId first : links(node)) {
      found[count] = first & ~kUnfollowed;
      count += first >> 31U;
      for (const NodeId second : links(first & ~kUnfollowed)) {
        found[count] = second & ~kUnfollowed;
        count += (first | second) >> 31U;
      }
    }
    scratch.visited.insert({found.data(), count}, scratch.fresh);
  }

  /// Returns how many candidates landed among the followed.
  std::size_t improve(NodeId node, Worker& scratch) {
    scratch.squares.resize(scratch.fresh.size());
    scratch.keys.resize(scratch.fresh.size());
    space_.squared(space_.row(node), scratch.fresh, scratch.squares.data());
    const std::span<NearKey> nearest = list(node);
    const float limit = neighbour_of(nearest[k_ - 1]).squared;
    std::size_t count = 0;
    for (std::size_t i = 0; i < scratch.fresh.size(); ++i) {
      // An overflowed distance must still displace an empty place.
      const float squared = std::min(scratch.squares[i], std::numeric_limits<float>::max());
      scratch.keys[count] = waiting_key(squared, scratch.fresh[i]);
      count += squared < limit ? 1 : 0;
    }
    scratch.keys.resize(count);
    best_kernels().keep_least(nearest, scratch.keys);
    return std::ranges::count_if(
        scratch.keys, [last = nearest[followed_ - 1]](NearKey key) { return key <= last; });
  }

  const Space& space_;
  std::size_t k_;
  std::size_t followed_;
  Buffer<NearKey> lists_;
  Buffer<NodeId> links_;
  std::vector<std::uint8_t> link_counts_;
  std::vector<Worker> workers_;
  std::vector<NodeId> tour_;
  double changed_share_ = 1;
};

}  // namespace

Adjacency build_knn_graph(const Space& space, std::size_t k, std::uint64_t seed,
                          const Progress& progress) {
  k = std::min(k, space.size() - 1);
  if (k == 0) return Adjacency(EdgeLists(space.size()));
  require_memory(12.0 * static_cast<double>(space.size() * k), "the nearest-neighbour graph");
  KnnBuilder builder(space, k);
  // The first partition's smallest group has more than k members, which fills every list.
  const std::size_t first_size = std::max(kGroupSize, 2 * k + 3);
  for (int i = 0; i < kPartitions; ++i) {
    const Progress part = progress.part(0.3 * i / kPartitions, 0.3 * (i + 1) / kPartitions);
    const Partition partition = partition_nodes(
        space, all_nodes(space), i == 0 ? first_size : kGroupSize, seed * kPartitions + i, part);
    builder.compare_within(partition, part);
  }
  double done = 0.3;
  for (int round = 0; round < kMaxRounds; ++round) {
    const double next = done + (1 - done) * 0.4;
    if (builder.follow_neighbours(progress.part(done, next)) < kSettled) break;
    done = next;
  }
  return builder.finish();
}

}  // namespace joinscope
