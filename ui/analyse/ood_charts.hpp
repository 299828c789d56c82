#pragma once

#include <vector>

#include "core/api/experiments.hpp"
#include "core/api/studies.hpp"
#include "ui/render/chart_data.hpp"

/// The charts of the OOD experiment. A bin's id is its place in the histogram,
/// and the queries without a data neighbour come after the last bin.
namespace joinscope {

/// Added to a query's row to make its id in recall_by_score_chart().
inline constexpr std::size_t kQueryIds = std::size_t{1} << 32U;
inline constexpr std::size_t kMostPlottedQueries = 4000;

const std::vector<RowId>& queries_of_bin(const ScoreHistogram& histogram, std::size_t id);
QString title_of_bin(const ScoreHistogram& histogram, std::size_t id);

Chart score_chart(const ScoreHistogram& histogram, const OodScores& scores, double cutoff);

/// A dot for each query that has true matches, a star on the selected one, and each bin's pooled
/// recall.
Chart recall_by_score_chart(const Workload& workload, const ScoreHistogram& histogram,
                            const OodStudy& study, double cutoff, RowId selected);

/// `effects` are those of a cut-off at the upper edge of each bin.
Chart cutoff_chart(const ScoreHistogram& histogram, const OodStudy& study,
                   const std::vector<JoinEffect>& effects, double cutoff);

/// The id of a neighbour that is a query is its row.
Chart neighbourhood_chart(const Workload& workload, const OodNeighbourhood& around);

}  // namespace joinscope
