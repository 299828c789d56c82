#pragma once

#include <memory>
#include <span>

#include "core/join/walk/seed.hpp"

namespace joinscope {

/// Top-k search: the join's own seeding and greedy phase, under another stop rule. One object
/// serves many searches on one thread.
template <class Observer = NoObserver>
class NearestSearch {
 public:
  /// `index` must outlive this. At a threshold of 0 no point is in range.
  NearestSearch(const Workload& workload, const Index& index)
      : inputs_(
            std::make_shared<const JoinInputs>(JoinInputs{workload, IndexPtr(IndexPtr(), &index)})),
        walk_(*inputs_, kPlain, 0) {}

  /// The `beam` nearest nodes found, nearest first, valid until the next search. It starts from
  /// the entry, and from the `hints`.
  std::span<const Neighbour> run(RowId query, std::size_t beam,
                                 std::span<const NodeId> hints = {}) {
    walk_.rule.width = beam;
    walk_.start(query);
    seed(walk_, {});
    add_seeds(walk_, hints, SeedSource::kParent);
    search_greedily(walk_);
    distances_ += walk_.work.distances();
    std::sort_heap(walk_.rule.nearest.begin(), walk_.rule.nearest.end());
    return walk_.rule.nearest;
  }

  [[nodiscard]] const NodeRoles& roles() const { return walk_.roles; }
  [[nodiscard]] Observer& observer() { return walk_.observer; }
  /// Of all searches so far.
  [[nodiscard]] std::uint64_t distances() const { return distances_; }

 private:
  static constexpr JoinConfig kPlain{};

  /// Shared, as the walk of a copy refers to it.
  std::shared_ptr<const JoinInputs> inputs_;
  Walk<Observer, UntilBeamSettles> walk_;
  std::uint64_t distances_ = 0;
};

}  // namespace joinscope
