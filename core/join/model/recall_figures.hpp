// The plain values in which recall and plans are reported.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"

namespace joinscope {

/// True pairs found, out of all true pairs.
struct Recall {
  std::size_t found = 0;
  std::size_t total = 0;

  /// 1 where there is nothing to find.
  [[nodiscard]] double value() const {
    return total == 0 ? 1 : static_cast<double>(found) / static_cast<double>(total);
  }
};

/// A sample cannot show that nothing is missing, so no estimate is higher than this.
inline constexpr double kHighestEstimate = 0.9999;

/// Pooled recall with its 95% interval, which is a single point unless `estimated`.
struct RecallEstimate {
  double value = 1;
  double low = 1;
  double high = 1;
  bool estimated = false;

  [[nodiscard]] bool reaches(double target) const {
    return value >= (estimated ? std::min(target, kHighestEstimate) : target);
  }
  bool operator==(const RecallEstimate&) const = default;
};

/// What the check of a finished run has shown.
struct RecallCheck {
  RecallEstimate recall;
  /// How many rows of each side were joined exactly for it. A self-join has only queries, and so
  /// has a search for the k nearest rows.
  std::size_t sampled_queries = 0;
  std::size_t sampled_rows = 0;
  /// Set for the exact join, and where a complete check was asked for.
  std::optional<Recall> counted;
  /// How many rows with many matches the run has joined exactly.
  std::size_t followed_up = 0;
  /// The run failed a check, and was repeated with a wider search.
  bool mended = false;
  /// What checking took, with any run that was given up.
  double seconds = 0;

  [[nodiscard]] bool falls_short(double target) const { return !recall.reaches(target); }
  /// The estimate meets the target, but its interval reaches below it.
  [[nodiscard]] bool is_inconclusive(double target) const {
    return !falls_short(target) && recall.low < target;
  }
};

/// Whole sentences for people, with the interval and with what a sample cannot see.
std::string describe(const RecallCheck& check, double target);

/// Four decimals, rounded down, so that 1.0000 means that nothing is missing.
std::string recall_text(double recall);

/// The true pairs for one question: of all queries, or of a seeded sample of them.
struct Truth {
  Question question;
  /// Has an entry for every query row, empty for those that are not covered.
  PairTable pairs;
  /// How many queries take part in the join.
  std::size_t queries = 0;
  /// Ascending. Unset where all queries are covered.
  std::optional<std::vector<RowId>> sample;
  /// For the sample of a self-join: its rows' pairs that are listed under other rows.
  PairTable listed_elsewhere;

  [[nodiscard]] bool exact() const { return !sample; }
  [[nodiscard]] bool covers(RowId query) const {
    return !sample || std::ranges::binary_search(*sample, query);
  }
  /// The size of the whole join, scaled up from the sample if there is one.
  [[nodiscard]] double join_size() const {
    return static_cast<double>(pairs.size()) * static_cast<double>(sample ? queries : 1) /
           static_cast<double>(sample ? sample->size() : 1);
  }
};

using TruthPtr = std::shared_ptr<const Truth>;

/// One method as it did on the planner's sample. Work is in the units of JoinStats::work.
struct Trial {
  Method config;
  double recall = 1;
  /// The lower end of the recall's interval.
  double assured_recall = 1;
  /// For the whole join and its check.
  double work = 0;
};

struct Plan {
  Method config;
  /// On the sample that it was chosen by. The check of the finished run is the better figure.
  double estimated_recall = 1;
  /// What was chosen and why, in a sentence or two.
  std::string reason;
  /// The exact join first.
  std::vector<Trial> trials;
  /// What choosing took, without the builds.
  double seconds = 0;
  /// `config` is for the spec with its sides swapped.
  bool swapped = false;
  /// The exact join stands in for the NN-Map that was asked for.
  bool replaces_map = false;
};

}  // namespace joinscope
