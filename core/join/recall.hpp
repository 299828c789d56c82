#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/join/model/recall_figures.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Of one query. Both lists ascend by row.
Recall measure_recall(std::span<const Match> found, std::span<const Match> truth);

/// Of one query of these tables.
Recall recall_of(const PairTable& found, const PairTable& truth, RowId query);
/// The matches of `truth` that `found` lacks; all three lists ascend by row. Among the k `nearest`
/// rows, one that is as near as a true one stands in for it.
std::vector<Match> lacking(std::span<const Match> truth, std::span<const Match> found,
                           bool nearest = false);

/// Adds to each query's count the pairs that it is in, under whichever row they are listed.
void count_partners(const Workload& workload, const PairTable& pairs,
                    std::vector<std::size_t>& counts);

/// Whether it is a self-join in which any row can find any other, and each pair is listed once.
bool has_one_side(const Workload& workload);

/// Adds the counts of a further run of the same join. The times are left to the caller.
void add_stats(JoinStats& total, const JoinStats& run);

/// What a finished join has found, without its pairs.
struct JoinTally {
  void add(const PairTable& table);

  Workload workload;
  JoinStats stats;
  std::size_t pairs = 0;
  /// How many pairs are listed under each query row, and how many name each data row.
  std::vector<std::uint32_t> by_query;
  std::vector<std::uint32_t> by_row;
  /// For each query that has any, one of its matches.
  std::vector<RowId> first_match;
};

/// Pooled over all pairs.
Recall measure_recall(const PairTable& found, const PairTable& truth);

}  // namespace joinscope
