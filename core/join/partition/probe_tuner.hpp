#pragma once

#include "core/join/check/estimator.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

/// Finds how far a CellJoin's queries must probe, from the true pairs of a seeded sample of them.
/// It needs the centres, and not yet the rows' cells.
class ProbeTuner {
 public:
  static constexpr std::size_t kFirstSample = 256;

  ProbeTuner(const CellJoin& join, const Workload& workload, const Question& question,
             const CellOptions& options, const Progress& progress);
  CellJoin::Tuning tune();

  /// Whether a finished run has found so many pairs near the end of its reach that too many may lie
  /// beyond. Where pairs are rare, this says more than a sample of rows can.
  [[nodiscard]] bool is_cut_short(const JoinTally& tally, double widening) const;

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
  [[nodiscard]] EncodedRows as_queries(const VectorSet& set, std::span<const RowId> rows) const;
  /// The least that leaves a margin over `target`. With `to_prove`, the whole interval must reach
  /// it too, or else all of the pairs be found.
  [[nodiscard]] float least_reach(double target, double chance, bool to_prove) const;
  /// So that a query near the border of two cells probes both, whatever the sample says.
  [[nodiscard]] float border_reach(const EncodedRows& queries) const;
  [[nodiscard]] std::vector<SampledRow> sample_at(float reach, double chance) const;

  const CellJoin* join_;
  const Centres* centres_;
  const Workload* workload_;
  Question question_;
  CellOptions options_;
  Progress progress_;
  /// In a self-join, a pair is found from either of its rows.
  bool mutual_;
  std::vector<Evidence> evidence_;
  std::size_t pairs_ = 0;
};

}  // namespace joinscope
