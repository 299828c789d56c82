#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"

namespace joinscope {

/// How one query fared. A step is a distance computation.
struct QueryOutcome {
  RowId query = kNoRow;
  std::uint64_t steps = 0;
  Recall recall;
};

/// One for each query that the truth covers, ascending, at the truth's threshold.
std::vector<QueryOutcome> run_queries(const JoinInputs& inputs, const Method& config,
                                      const Truth& truth, const Progress& progress = {});

/// Over all of them.
Recall pooled_recall(std::span<const QueryOutcome> outcomes);

/// The queries by how one method did against another: `cells[steps][recall]`, each index being
/// 0 for less, 1 for equal and 2 for more.
using OutcomeTable = std::array<std::array<std::vector<RowId>, 3>, 3>;
inline constexpr std::array<std::string_view, 3> kStepWords{"fewer", "equal", "more"};
inline constexpr std::array<std::string_view, 3> kRecallWords{"lower", "equal", "higher"};

/// Both lists are of the same queries.
OutcomeTable compare_outcomes(std::span<const QueryOutcome> method,
                              std::span<const QueryOutcome> baseline);

/// The queries with `least` to `most` matches.
struct MatchBucket {
  std::size_t least = 0;
  std::size_t most = 0;
  std::vector<RowId> queries;
};

/// Buckets of 0, 1, 2-3, 4-7 and so on, up to the largest true count; `count` is Recall::found or
/// Recall::total.
std::vector<MatchBucket> bucket_matches(std::span<const QueryOutcome> outcomes,
                                        std::size_t Recall::*count);

/// The distance of the nearest data row seen after `step` steps, over several queries. One that
/// has ended keeps its last value.
struct ApproachPoint {
  std::size_t step = 0;
  float lower_quartile = 0;
  float median = 0;
  float upper_quartile = 0;
};

struct ApproachCurve {
  std::vector<ApproachPoint> points;
  /// The traced queries that never see a data row, and so are left out.
  std::size_t without_data = 0;
};

/// When one query's search meets its true matches.
struct MatchCurve {
  /// The step at which it measures each, ascending.
  std::vector<std::size_t> found_at;
  std::size_t steps = 0;
};

/// `truth` ascends by row.
MatchCurve trace_matches(const JoinInputs& inputs, const Method& config, const Question& question,
                         RowId query, std::span<const Match> truth, const Progress& progress = {});

inline constexpr std::size_t kApproachQueries = 200;

/// From the traces of `queries`, or of a seeded sample of kApproachQueries of them. Steps grow
/// geometrically, from where three quarters of the queries have seen a data row to the last one.
ApproachCurve trace_approach(const JoinInputs& inputs, const Method& config,
                             const Question& question, std::span<const RowId> queries,
                             const Progress& progress = {});

}  // namespace joinscope
