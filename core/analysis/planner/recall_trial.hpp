#pragma once

#include <optional>
#include <vector>

#include "core/analysis/planner/pair_sampler.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

/// A seeded sample of true pairs, to try configurations on: all those of some queries, or where few
/// queries have any, pairs that are drawn directly.
class RecallTrial {
 public:
  /// The sample grows until it could show that the target is met, or has cost `budget`. The true
  /// pairs of one query cost `query_work`. Both are in the units of JoinStats::work.
  RecallTrial(const Project& project, const JoinSpec& spec, double query_work, double budget,
              const Progress& progress);

  /// How many queries a run on it has.
  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  /// What making it has cost.
  [[nodiscard]] double work() const { return work_; }
  /// Whether a flawless run on this sample would assure `target`.
  [[nodiscard]] bool can_assure(double target) const { return best_case_ >= target; }

  /// Nothing if a first few queries show that it would cost well over `work_limit`.
  [[nodiscard]] std::optional<Trial> run(const JoinInputs& inputs, const Method& config,
                                         double work_limit, const Progress& progress) const;

 private:
  /// Doubles the sampled queries, up to `most`. Returns whether more of them could help.
  bool add_queries(GroundTruth& truth, std::size_t most, const Progress& progress);
  /// Puts drawn pairs in their place, if that is the cheaper way to enough.
  void draw_pairs(const Workload& workload, std::uint64_t seed, double budget,
                  const Progress& progress);

  Question question_;
  double target_;
  /// The best case that ends the sampling: half of the recall that may be lost is left for misses.
  double enough_;
  double query_work_;
  /// All queries, in the order in which they are sampled.
  std::vector<RowId> order_;
  std::vector<RowId> rows_;
  std::vector<PairGroup> groups_;
  /// Of all queries, those whose pairs are all in `groups_`.
  double sampled_share_ = 0;
  double best_case_ = 0;
  double work_ = 0;
};

}  // namespace joinscope
