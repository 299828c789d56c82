// The one estimator of recall, and the way in which rows are drawn for it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/join/model/recall_figures.hpp"

namespace joinscope {

/// The pairs of one sampled row, and the chance that the row had of being sampled.
struct SampledRow {
  Recall recall;
  double chance = 1;
};

/// The recall over all rows. `all_found` is the sum of what all rows have found, sampled or not;
/// where it is known, only the misses have to be estimated.
RecallEstimate estimate_recall(std::span<const SampledRow> sample,
                               std::optional<double> all_found = {});

/// Whether a setting misses so little on the sample it was tuned on that a check on other rows is
/// likely to pass.
inline bool leaves_margin(const RecallEstimate& recall, double target) {
  return recall.reaches(1 - (1 - target) / 3);
}

/// A number from 0 to 1 that the seed gives to each row. Tuning takes the rows with the highest
/// lots and checks take those with the lowest, so a run is not checked on what it was tuned on.
double lot_of(RowId row, std::uint64_t seed);

/// The `count` of `rows` that tuning takes. A larger count gives the same ones first.
std::vector<RowId> tuning_rows(std::span<const RowId> rows, std::size_t count, std::uint64_t seed);

}  // namespace joinscope
