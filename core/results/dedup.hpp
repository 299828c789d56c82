#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"
#include "core/join/recall.hpp"
#include "core/support/progress.hpp"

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

struct DedupOptions {
  KeepRule rule = KeepRule::kFirst;
  /// Whether to keep a row, whatever its pairs say.
  std::map<RowId, bool> by_hand;
  /// How many pairs may be held.
  std::size_t pairs_at_once = std::size_t{1} << 22U;
};

/// What becomes of one query row.
struct Fate {
  /// False for a row that is deleted, or that a filter leaves out.
  bool listed = false;
  bool keep = false;
  /// For a dropped row, the nearest kept row that was found within the threshold; with two sets,
  /// the nearest data row. kNoRow for a kept row, and for one without any that was dropped by hand.
  Match stand_in{kNoRow, 0};

  bool operator==(const Fate&) const = default;
};

using Fates = std::vector<Fate>;

/// The queries are taken in the rule's order. Each is kept unless it matches a data row that is no
/// query, or one that was kept before. Throws UsageError for kLongest on rows without texts.
Fates deduplicate(const Workload& workload, const PairTable& pairs, const DedupOptions& options);

/// The same without the pairs at hand. Of identical rows only one is joined, and where the pairs
/// are still too many to hold, a row that is dropped already is not searched for. `tally` gets what
/// the join found, for a check of its recall.
Fates deduplicate(JoinInputs inputs, const Method& config, double threshold,
                  const DedupOptions& options, const Progress& progress = {},
                  JoinTally* tally = nullptr);

/// Ascending.
std::vector<RowId> kept_rows(const Fates& fates);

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

Tally tally(const Fates& fates);
/// Those with the most dropped rows first. Empty where the set has no labels.
std::vector<Tally> tally_by_label(const VectorSet& set, const Fates& fates);

}  // namespace joinscope
