// Methods, query by query.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/api/project.hpp"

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

/// MI+Adapt with the beams, cut-off, margin and bridge switch of `config`.
Walk adaptive_variant(const Method& config);

/// Queries that score above `low` and up to `high`, as a cut-off at either would divide them.
struct ScoreBin {
  double low = 0;
  double high = 0;
  std::vector<RowId> queries;
};

struct ScoreHistogram {
  /// Equally wide, with round edges. The outermost two also take the few scores beyond them.
  std::vector<ScoreBin> bins;
  /// These have no score, and count as OOD at any cut-off.
  std::vector<RowId> no_data_neighbour;
};

ScoreHistogram bin_scores(const Workload& workload, const OodScores& scores);

/// What a join finds, and at what cost.
struct JoinEffect {
  Recall recall;
  double steps_per_query = 0;
};

JoinEffect effect_of(std::span<const QueryOutcome> outcomes);

/// Each query run twice on the merged index: with BFS, and with hybrid search.
struct OodStudy {
  std::shared_ptr<const OodScores> scores;
  std::vector<QueryOutcome> bfs;
  std::vector<QueryOutcome> hybrid;

  /// Needs no join: each query takes the one of its two outcomes that its score picks.
  [[nodiscard]] JoinEffect at_cutoff(double cutoff) const;
  /// The chance that a query for which BFS misses a match scores higher than one for which it finds
  /// all (the area under the ROC curve): 0.5 is a coin toss. Unset unless there are both kinds.
  [[nodiscard]] std::optional<double> predictive_power() const;
};

/// Varies the hybrid switch of adaptive_variant(spec.config).
OodStudy study_ood(const Project& project, const JoinSpec& spec, const Truth& truth,
                   const Progress& progress = {});

/// Those of `outcomes` that belong to `queries`. Both ascend.
std::vector<QueryOutcome> outcomes_of(std::span<const QueryOutcome> outcomes,
                                      std::span<const RowId> queries);

/// The edges that a query's score is made of. Lengths are Euclidean (under cosine, between the unit
/// rows), so that the means of their squares are d1 and d2.
struct OodNeighbourhood {
  struct DataNeighbour {
    Match edge;
    /// To its own data neighbours.
    std::vector<Match> onward;
  };

  OodScore score;
  /// Nearest first.
  std::vector<DataNeighbour> data;
  /// The neighbours that are queries, which the score ignores.
  std::vector<Match> queries;
};

OodNeighbourhood ood_neighbourhood(const Workload& workload, const Index& merged, RowId query);

}  // namespace joinscope
