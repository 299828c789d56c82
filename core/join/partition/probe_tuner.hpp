#pragma once

#include "core/join/check/estimator.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

/// A query's true pairs: how many they are, and a few of them that were drawn at random.
struct SampledPairs {
  std::size_t count = 0;
  std::vector<RowId> partners;
};

/// What tuning sees of a join. Its workload need hold no more than the rows that are named here.
struct TuningSample {
  Workload workload;
  /// In a self-join, a pair is found from either of its rows.
  bool is_mutual = false;
  std::size_t all_queries = 0;
  /// Those that may be tried, in the order of tuning_rows().
  std::vector<RowId> queries;
  /// All of the data, or rows that were drawn from it at random.
  std::span<const RowId> data_rows;
  /// The true pairs of all those queries are at hand, so trying more of them costs nothing.
  bool is_paid_for = false;
  /// It may throw TooManyPairs past `most_pairs`.
  std::function<std::vector<SampledPairs>(std::span<const RowId> queries, std::size_t most_pairs)>
      true_pairs;
};

struct TunedReach {
  float reach = 0;
  RecallEstimate recall;
};

/// Finds how far queries must probe, from the true pairs of a seeded sample of them. It needs the
/// centres, and not yet the rows' cells.
class ProbeTuner {
 public:
  static constexpr std::size_t kFirstSample = 256;
  static constexpr std::size_t kLargestSample = 16'384;
  /// Of each query.
  static constexpr std::size_t kPairsLookedAt = 24;

  /// The centres and the sample must outlive this.
  ProbeTuner(const Centres& centres, const TuningSample& sample, const Question& question,
             const CellOptions& options, const Progress& progress);
  /// It may be called once.
  TunedReach tune();
  /// The cells that the first queries of the sample probe.
  [[nodiscard]] Adjacency pilot_probes(float reach) const;
  /// See CellJoin::is_cut_short().
  [[nodiscard]] bool is_cut_short(const JoinTally& tally, double reach) const;

 private:
  /// A query with its number of pairs, and the reach that each of a few of them needs.
  struct Evidence {
    std::size_t pairs = 0;
    std::vector<float> needs;
  };

  /// False if the sample cannot take more pairs.
  bool add_true_pairs(std::span<const RowId> queries);
  /// Each query gets a made-up partner at the threshold's distance, towards a row of a cell near
  /// it. These stand for the pairs that no sample holds. Returns the reach that misses `loss` of
  /// them.
  [[nodiscard]] float made_up_reach(std::span<const RowId> order, double loss) const;
  /// The reach at which each query finds its partner, or in a self-join is found by it.
  [[nodiscard]] std::vector<float> needs_of(std::span<const RowId> queries, const VectorSet& others,
                                            std::span<const RowId> partners) const;
  [[nodiscard]] EncodedRows pilots() const;
  /// The least that leaves a margin over `target`. With `to_prove`, the whole interval must reach
  /// it too, or else all of the pairs be found.
  [[nodiscard]] float least_reach(double target, double chance, bool to_prove) const;
  /// So that a query near the border of two cells probes both, whatever the sample says.
  [[nodiscard]] float border_reach(const EncodedRows& queries) const;
  [[nodiscard]] std::vector<SampledRow> sample_at(float reach, double chance) const;

  const Centres* centres_;
  const TuningSample* sample_;
  const Workload* workload_;
  Question question_;
  CellOptions options_;
  Progress progress_;
  std::vector<Evidence> evidence_;
  std::size_t pairs_ = 0;
};

}  // namespace joinscope
