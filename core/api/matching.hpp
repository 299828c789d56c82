// Which rows of two tables are the same thing, and which rows of one are suspect.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/api/texts.hpp"
#include "core/join/model/result.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// A query and a data row.
using PairOfRows = std::pair<RowId, RowId>;

struct Partner {
  RowId query = 0;
  RowId row = 0;
  /// The cosine of their vectors.
  float similarity = 0;
  /// How alike they are, plus their lead over their rivals. The threshold is one of these.
  float score = 0;
  /// Else it is worth a review.
  bool is_match = false;
  /// A person said that they are the same.
  bool marked = false;
  /// The query's best other candidate, or kNoRow.
  RowId runner_up = kNoRow;
};

struct MatchQuality {
  /// The least score that counts as a match.
  double threshold = 0;
  double precision = 0;
  /// Of the known matches, unlike the recall of a search.
  double recall = 0;
  double f1 = 0;
};

/// How a matching compares with the known matches.
struct KnownMatches {
  /// Ascending.
  std::vector<PairOfRows> pairs;
  MatchQuality quality;
  /// At falling thresholds.
  std::vector<MatchQuality> curve;
  std::vector<PairOfRows> false_matches;
  std::vector<PairOfRows> missed;
};

struct MatchEvidence;

struct Matching {
  Workload sides;
  bool many = false;
  /// The matches and then the pairs to review, each with the highest score first.
  std::vector<Partner> partners;
  std::size_t matches = 0;
  double threshold = 0;
  /// What was compared, and its share of the score.
  std::vector<std::pair<std::string, double>> weights;
  std::optional<KnownMatches> known;
  /// All that does not depend on marks, so that a mark needs no new search.
  std::shared_ptr<const MatchEvidence> evidence;
};

/// Which of `count` ranked pairs to ask about next, when those before `cut` are accepted and those
/// at `asked` are known or skipped: one near the cut and far from any of those.
std::optional<std::size_t> most_telling(std::size_t count, std::size_t cut,
                                        std::vector<std::size_t> asked);

struct SuspectRow {
  RowId row = 0;
  /// Else most of its neighbours carry the label of `witness`.
  bool is_outlier = false;
  /// An outlier's mean distance to its neighbours, or else the share of them with that label.
  float strength = 0;
  /// Its nearest neighbour, or the nearest with that label.
  Match witness{kNoRow, 0};
};

struct SuspectRows {
  /// Those with doubtful labels and then the outliers, each with the strongest first.
  std::vector<SuspectRow> rows;
};

}  // namespace joinscope
