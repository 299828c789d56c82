#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/recall.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// By the queries that `truth` covers.
RecallEstimate estimate_recall(const PairTable& found, const Truth& truth);

/// For each query row, over all its partners. The total is 0 where `truth` does not cover it.
std::vector<Recall> recall_by_query(const Workload& workload, const PairTable& found,
                                    const Truth& truth);

/// Those of `pairs` that are in the answer to `question`: of all queries, or of the `wanted` ones.
PairTable pairs_within(const Workload& workload, const PairTable& pairs, const Question& question,
                       const RowMask* wanted = nullptr);

/// What an exact join for `question`, which the truth's own includes, would give.
Truth narrow_truth(const Workload& workload, const Truth& truth, const Question& question);

/// What counts as affordable.
struct TruthOptions {
  std::uint64_t seed = 1;
  /// Queries x data rows x dimension. The default takes some seconds on two cores.
  double max_operations = 1e12;
  /// A quarter of the available memory is a limit too.
  std::size_t max_pairs = std::size_t{1} << 26U;
  /// A sample has this many queries whatever they cost, unless their pairs do not fit.
  std::size_t min_sample = 200;
};

/// The one source of a workload's true pairs. It computes them once, and reuses them for smaller
/// thresholds. Any thread may call anything.
class GroundTruth {
 public:
  explicit GroundTruth(Workload workload, TruthOptions options = {});

  /// Exact where affordable. Throws Error if not even one query's pairs fit.
  TruthPtr at(const Question& question, const Progress& progress = {});
  /// Those of the queries that `options` ask for, whatever they cost.
  [[nodiscard]] PairTable of_queries(const Question& question, const RunOptions& options = {},
                                     const Progress& progress = {}) const;
  /// All partners of one query, ascending by row.
  [[nodiscard]] std::vector<Match> of_query(const Question& question, RowId query) const;

  /// How many there are in all, in bounded memory.
  [[nodiscard]] std::size_t count(const Question& question, const Progress& progress = {}) const;

  /// Whether at() would do without a join.
  [[nodiscard]] bool has(const Question& question) const;
  /// Whether an exact join of all queries is within max_operations.
  [[nodiscard]] bool affords_all() const { return affordable_ == asked_.size(); }
  /// Takes the result of an exact join of all queries that was run anyway.
  void adopt(const Question& question, PairTable pairs);

 private:
  [[nodiscard]] TruthPtr source_for(const Question& question) const;
  [[nodiscard]] Truth compute(const Question& question, const Progress& progress) const;
  void keep(const TruthPtr& truth);

  Workload workload_;
  TruthOptions options_;
  std::vector<RowId> asked_;
  /// How many queries max_operations pays for.
  std::size_t affordable_;

  mutable std::mutex mutex_;
  /// The widest truth over `affordable_` queries, and the last one that was asked for.
  TruthPtr widest_;
  TruthPtr latest_;
};

}  // namespace joinscope
