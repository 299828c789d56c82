#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/analysis/experiments/query_study.hpp"
#include "core/project/project.hpp"

namespace joinscope {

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
