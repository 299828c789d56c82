#pragma once

#include <functional>
#include <map>
#include <vector>

#include "core/join/check/estimator.hpp"

namespace joinscope {

/// One side of a finished run. A self-join has one side, on which each pair counts for both rows.
struct CheckedSide {
  /// The rows that take part, ascending.
  std::vector<RowId> rows;
  /// By row, how many pairs the run has found.
  std::vector<std::uint32_t> found;
  /// The rows that the run has joined exactly.
  std::vector<RowId> exact;
};

struct CheckerOptions {
  double target = 0.99;
  std::uint64_t seed = 1;
  /// How many runs came before this one. Each is checked on other rows.
  int round = 0;
  /// What the run has cost, as a number of queries that are joined exactly. A sample costs at most
  /// a quarter of that, unless it would be very small.
  double run_queries = 0;
  /// The true pairs of all queries are at hand.
  bool complete = false;
  /// The run can be repeated, so a doubtful result is worth a larger sample.
  bool can_mend = false;
  /// It passes only if the whole interval reaches the target.
  bool must_prove = false;
  /// The counts may include rows that are not among the true k nearest.
  bool nearest = false;
};

/// Checks a finished run against the exact join of some rows. It knows the run by its counts alone,
/// so that the pairs need not be held.
class RecallChecker {
 public:
  /// Gives the recall of each of these ascending rows of one side.
  using Measure = std::function<std::vector<Recall>(std::size_t side, const std::vector<RowId>&)>;

  RecallChecker(std::vector<CheckedSide> sides, Measure measure, const CheckerOptions& options);

  /// Measures rows that have many matches, for as long as they turn out to lack many. Returns
  /// whether they lack enough to be worth another run.
  bool finds_dense_misses();
  /// Draws rows from each side, and those with many matches more often.
  RecallCheck check();
  [[nodiscard]] bool passes(const RecallEstimate& recall) const;
  /// The rows that the next run should join exactly: those of this one, and all that were seen to
  /// lack a pair. Ascending.
  [[nodiscard]] std::vector<RowId> rows_to_follow_up(std::size_t side) const;

  /// How many rows with a match a sample needs for its interval to reach `target`.
  static double matched_rows_needed(double target) { return 6 / std::max(1 - target, 1e-9); }

 private:
  using Measured = std::map<RowId, Recall>;

  /// Measures those of `rows` that are not in `known`, and adds them. Returns their misses.
  std::size_t measure_into(Measured& known, std::size_t side, std::vector<RowId> rows) const;
  RecallCheck check_share(double share);

  std::vector<CheckedSide> sides_;
  Measure measure_;
  CheckerOptions options_;
  /// For each side, the rows that were chosen for their counts, and those that were drawn.
  std::vector<Measured> chosen_;
  std::vector<Measured> drawn_;
  /// Over all sides.
  double found_ = 0;
  double matched_rows_ = 0;
};

}  // namespace joinscope
