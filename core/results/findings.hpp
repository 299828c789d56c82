#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Which of two duplicates is kept. Ties go to the lower row.
enum class KeepRule : std::uint8_t {
  kFirst,
  /// The one with the most characters in its name.
  kLongest,
  /// The one with the most rows within the threshold.
  kCentral,
};

/// As typed after --keep, in the order of the enum.
inline constexpr std::array kKeepRuleNames{"first", "longest", "central"};

std::string_view name_of(KeepRule rule);
/// Throws UsageError, with the names there are, for any other name.
KeepRule keep_rule_named(std::string_view name);

/// What becomes of one query row.
struct RowDecision {
  /// False for a row that is deleted, or that a filter leaves out.
  bool listed = false;
  bool keep = false;
  /// For a dropped row, the nearest kept row that was found within the threshold; with two sets,
  /// the nearest data row. kNoRow for a kept row, and for one without any that was dropped by hand.
  Match stand_in{kNoRow, 0};

  bool operator==(const RowDecision&) const = default;
};

using RowDecisions = std::vector<RowDecision>;

/// Ascending.
std::vector<RowId> kept_rows(const RowDecisions& decisions);

struct Tally {
  std::string label;
  std::size_t rows = 0;
  std::size_t dropped = 0;
  /// The rows with this label, ascending.
  std::vector<RowId> members;

  [[nodiscard]] std::size_t kept() const { return rows - dropped; }
  [[nodiscard]] double dropped_share() const {
    return rows == 0 ? 0 : static_cast<double>(dropped) / static_cast<double>(rows);
  }
};

Tally tally(const RowDecisions& decisions);

/// Rows of a self-join that chains of pairs connect.
struct Group {
  /// Ascending.
  std::vector<RowId> rows;
  /// Two rows that lie far apart, by two sweeps: no pair of its rows is over twice as far.
  RowId one_end = 0;
  RowId other_end = 0;
  float width = 0;
  /// Its ends are too far apart to be duplicates of one row, by any likely reading.
  bool chain = false;
};

/// What a join comes to, for a person.
struct Findings {
  Workload workload;
  double threshold = 0;
  KeepRule rule = KeepRule::kFirst;
  RowDecisions decisions;
  std::vector<Tally> by_label;
  /// These two are unset where the pairs were not held; the groups also for two sets.
  std::optional<std::size_t> pairs;
  std::optional<std::vector<Group>> groups;
  /// Where set, this decided in place of the rule: COLUMN or COLUMN:min.
  std::string keep_by;
};

}  // namespace joinscope
