#pragma once

#include "core/join/model/assurance.hpp"
#include "core/join/partition/cell_join.hpp"

namespace joinscope {

/// Sets how many cells a CellJoin's queries probe, from the true pairs of a seeded sample of them.
class ProbeTuner {
 public:
  static constexpr std::size_t kFirstSample = 512;

  ProbeTuner(CellJoin& join, const Workload& workload, const Question& question,
             const CellOptions& options, const Progress& progress);
  void tune();

 private:
  /// A query with its number of pairs, and the probes that each of a few of them needs.
  struct Evidence {
    std::size_t pairs = 0;
    std::vector<std::size_t> needs;
  };

  /// False if the sample cannot take more pairs.
  bool add_true_pairs(std::span<const RowId> queries);
  /// For where true pairs are rare: each query gets a made-up partner at the threshold's distance,
  /// towards a row of a cell near it. These are harder to find than most true ones.
  [[nodiscard]] std::vector<Evidence> made_up_pairs(std::span<const RowId> queries) const;
  [[nodiscard]] std::vector<std::size_t> ranks_of(const VectorSet& set, std::span<const RowId> rows,
                                                  std::span<const CellId> cells) const;
  [[nodiscard]] static std::vector<Recall> recalls_at(std::span<const Evidence> evidence,
                                                      std::size_t probes);
  /// The least that assures the target, or else one that finds all of them.
  [[nodiscard]] std::size_t least_probes(std::span<const Evidence> evidence,
                                         double sampled_share) const;
  [[nodiscard]] double probed_share(std::span<const RowId> queries) const;

  CellJoin* join_;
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
