#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"
#include "core/join/recall.hpp"
#include "core/results/findings.hpp"
#include "core/results/marks.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

struct DedupOptions {
  KeepRule rule = KeepRule::kFirst;
  /// Whether to keep a row, whatever its pairs say.
  std::map<RowId, bool> by_hand;
  /// How many pairs may be held.
  std::size_t pairs_at_once = std::size_t{1} << 22U;
  /// COLUMN or COLUMN:min, in place of the rule. Rows without a value come last.
  std::string keep_by;
  PairMarks marks;
};

/// The queries are taken in the rule's order. Each is kept unless it matches a data row that is no
/// query, or one that was kept before. Throws UsageError for kLongest on rows without texts.
RowDecisions deduplicate(const Workload& workload, const PairTable& pairs,
                         const DedupOptions& options);

/// The same without the pairs at hand. Of identical rows only one is joined, and where the pairs
/// are still too many to hold, a row that is dropped already is not searched for. `tally` gets what
/// the join found, for a check of its recall.
RowDecisions deduplicate(JoinInputs inputs, const Method& config, double threshold,
                         const DedupOptions& options, const Progress& progress = {},
                         JoinTally* tally = nullptr);
/// Those with the most dropped rows first. Empty where the set has no labels.
std::vector<Tally> tally_by_label(const VectorSet& set, const RowDecisions& decisions);

}  // namespace joinscope
