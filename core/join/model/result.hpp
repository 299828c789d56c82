#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "core/support/memory.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

struct Match {
  RowId row;
  /// Plain, as people type it.
  float distance;
  bool operator==(const Match&) const = default;
};

/// Nearest first; ties go to the lower row.
inline std::vector<Match> ranked(std::span<const Match> matches) {
  std::vector<Match> sorted(matches.begin(), matches.end());
  std::ranges::sort(sorted, {},
                    [](const Match& match) { return std::pair(match.distance, match.row); });
  return sorted;
}

/// For each query row its matches, ascending by data row.
struct PairTable {
  /// One more than there are query rows.
  std::vector<std::size_t> offsets{0};
  Buffer<Match> matches;
  /// They are each query's k nearest rows, for which any row that is as near may stand.
  bool nearest = false;

  [[nodiscard]] std::size_t queries() const { return offsets.size() - 1; }
  [[nodiscard]] std::size_t size() const { return matches.size(); }
  [[nodiscard]] std::span<const Match> of(RowId query) const {
    return {matches.data() + offsets[query], matches.data() + offsets[query + 1]};
  }
  bool operator==(const PairTable&) const = default;
};

/// Why a query's greedy phase ended.
enum class StopRule : std::uint8_t {
  kNone,
  /// Rule 1: the nearest waiting point is a data point in range.
  kInRange,
  /// Rule 2: `convergence` steps in a row brought nothing nearer.
  kConverged,
  /// Rule 3: the query's own node has been expanded.
  kNeighbourhoodProbed,
  kQueueEmpty,
  /// The NN-Map's distance is not under the threshold.
  kMapSaysNone,
  /// Ends hybrid expansion or a top-k search: all that waits is worse than the whole beam.
  kBeamExhausted,
};
std::string_view name_of(StopRule rule);

/// The work of one query, in distance computations.
struct QueryWork {
  /// Seeds and the descent of upper layers included.
  std::uint32_t greedy = 0;
  std::uint32_t expansion = 0;
  StopRule stop = StopRule::kNone;
  bool hybrid = false;

  [[nodiscard]] std::uint64_t distances() const { return std::uint64_t{greedy} + expansion; }
  bool operator==(const QueryWork&) const = default;
};

struct JoinStats {
  /// How many queries were answered.
  std::size_t queries = 0;
  /// Of those queries. For the exact join, the pairs examined, by a bound or in full.
  std::uint64_t distances = 0;
  /// All arithmetic in units of one distance of a graph search, the exact join's bounds and
  /// preparation and the ordering included. It repeats, unlike a time.
  double work = 0;
  std::size_t hybrid_queries = 0;
  /// What the work-sharing cache would hold with every query's entry kept.
  std::size_t cache_bytes = 0;
  int threads = 1;
  /// Ordering included.
  double seconds = 0;
  double order_seconds = 0;
  /// Summed over threads, and only with RunOptions::time_phases.
  double greedy_seconds = 0;
  double expansion_seconds = 0;
};

/// Both tables have an entry for every query row, empty for those that were not run.
struct JoinResult {
  PairTable pairs;
  std::vector<QueryWork> work;
  JoinStats stats;
};

}  // namespace joinscope
