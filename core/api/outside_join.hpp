// Tuning and checking a join that runs outside this process, as on Dask. Only counts cross over.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/join/model/recall_figures.hpp"

namespace joinscope {

/// The `count` of a set's `rows` rows to tune on. The check takes others.
std::vector<RowId> rows_to_tune_on(std::size_t rows, std::size_t count, std::uint64_t seed);

/// From the queries of a sample, which are `share` of all.
RecallEstimate estimate_from_queries(std::span<const Recall> queries, double share);

/// The queries, or the data. A self-join has one side, on which a pair counts for both its rows.
struct OutsideSide {
  /// By row, how many pairs the run has found.
  std::vector<std::uint32_t> found;
  /// The rows that it has joined exactly.
  std::vector<RowId> exact;
};

struct OutsideRun {
  std::vector<OutsideSide> sides;
  /// Gives the true number of pairs of each of these rows of one side.
  std::function<std::vector<std::size_t>(std::size_t side, const std::vector<RowId>&)> count_pairs;
  double target = 0.99;
  std::uint64_t seed = 1;
  /// How many runs came before this one.
  int round = 0;
  /// How many pairs it has examined.
  double examined = 0;
};

struct OutsideVerdict {
  bool passed = false;
  /// Unset where dense rows lack so many pairs that the run is to be repeated as it was.
  std::optional<RecallCheck> check;
  /// For each side, the rows that the next run should join exactly.
  std::vector<std::vector<RowId>> follow_up;
};

OutsideVerdict check_outside_run(const OutsideRun& run);

}  // namespace joinscope
