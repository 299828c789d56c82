#pragma once

#include <memory>
#include <span>
#include <utility>

#include "core/join/walk/seed.hpp"

namespace joinscope {

inline bool follows_faiss(const JoinInputs& inputs) {
  return inputs.index->options.kind == IndexKind::kImported &&
         inputs.workload.data->info().saved.library == Library::kFaiss;
}

/// hnswlib widens its beam to k, and FAISS does not. A row that searches its own set asks for one
/// more, as it finds itself.
inline std::size_t beam_width(const JoinInputs& inputs, const Walk& config, std::size_t k) {
  const Workload& workload = inputs.workload;
  const std::size_t ef = search_width(workload, config);
  return follows_faiss(inputs) ? ef : std::max(ef, k + (workload.self_join() ? 1 : 0));
}

/// Top-k search: the join's own seeding and greedy phase, under another stop rule. One object
/// serves many searches on one thread.
template <class Observer = NoObserver>
class NearestSearch {
 public:
  /// `index` must outlive this.
  NearestSearch(const Workload& workload, const Index& index)
      : inputs_(
            std::make_shared<const JoinInputs>(JoinInputs{workload, IndexPtr(IndexPtr(), &index)})),
        walk_(*inputs_, kPlain, Nearest{}) {}

  /// The `beam` nearest nodes found, nearest first, valid until the next search. It starts from
  /// the entry, and from the `hints`.
  std::span<const Neighbour> run(RowId query, std::size_t beam,
                                 std::span<const NodeId> hints = {}) {
    walk_.rule.k = walk_.rule.width = beam;
    return search(query, hints);
  }

  /// The `k` nearest, by the rule of the library that saved the graph, or else hnswlib's.
  std::span<const Neighbour> run(RowId query, const Walk& config, std::size_t k) {
    walk_.rule.k = k;
    walk_.rule.all_fill_beam = follows_faiss(*inputs_);
    walk_.rule.width = beam_width(*inputs_, config, k);
    const NodeId own = walk_.roles.query_node(query);
    return search(query, {&own, config.sharing == Sharing::kSelf ? 1U : 0U});
  }

  /// The `k` nearest with a beam of `width`, by FAISS's rule or by hnswlib's. Any `seeds` take the
  /// place of the entry. The walk never meets a `hidden` node, unless that is the entry.
  std::span<const Neighbour> run(RowId query, std::size_t k, std::size_t width, bool as_faiss,
                                 std::span<const NodeId> seeds, NodeId hidden) {
    walk_.rule.k = k;
    walk_.rule.width = width;
    walk_.rule.all_fill_beam = as_faiss;
    return search(query, seeds, seeds.empty(), hidden);
  }

  /// Ends a search once it has k copies of the query, which changes only its work.
  void stop_at_copies() { walk_.rule.stops_at_copies = true; }
  /// Of the last search.
  [[nodiscard]] const QueryWork& work() const { return walk_.work; }

  [[nodiscard]] const NodeRoles& roles() const { return walk_.roles; }
  [[nodiscard]] Observer& observer() { return walk_.observer; }
  /// Of all searches so far.
  [[nodiscard]] std::uint64_t distances() const { return distances_; }

 private:
  static constexpr Walk kPlain{};

  std::span<const Neighbour> search(RowId query, std::span<const NodeId> hints,
                                    bool from_entry = true, NodeId hidden = kNoNode) {
    const auto hide = [&] {
      if (hidden != kNoNode && hidden != walk_.graph.entry) walk_.visited.insert(hidden);
    };
    walk_.start(query);
    hide();
    walk_.rule.descending = from_entry && !walk_.graph.layers.empty();
    if (from_entry) seed(walk_, {});
    if (std::exchange(walk_.rule.descending, false)) {
      // The base layer knows nothing of the descent but where it ended.
      const Neighbour start = walk_.queue.front();
      walk_.phase = Phase::kGreedy;
      walk_.queue.clear();
      walk_.visited.clear();
      walk_.visited.insert(start.node);
      hide();
      enqueue_greedy(walk_, {start}, kNoNode);
    }
    add_seeds(walk_, hints, SeedSource::kOwnNode);
    search_greedily(walk_);
    distances_ += walk_.work.distances();
    std::sort_heap(walk_.rule.nearest.begin(), walk_.rule.nearest.end());
    return walk_.rule.nearest;
  }

  /// Shared, as the walk of a copy refers to it.
  std::shared_ptr<const JoinInputs> inputs_;
  Walker<Observer, UntilBeamSettles> walk_;
  std::uint64_t distances_ = 0;
};

}  // namespace joinscope
