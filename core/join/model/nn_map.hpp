#pragma once

#include <span>
#include <vector>

#include "core/join/model/ood.hpp"
#include "core/join/model/result.hpp"

namespace joinscope {

/// What the pipeline reads of an NN-Map: stored starting points for each query.
struct NnMap {
  /// Entries for each query row.
  std::size_t width = 1;
  /// Data rows, nearest first, padded with kNoRow. A query whose first is kNoRow is not covered,
  /// and searches as it would without a map.
  std::vector<Match> entries;
  OodScores ood;
  /// The entries are mere hints, as from composed maps: a distance is a lower bound on the query's
  /// nearest one, and the search starts from the hint and the entry alike.
  bool hints = false;
  /// Built exactly, so that "no match" is a certificate.
  bool exact = false;

  [[nodiscard]] std::span<const Match> of(RowId query) const {
    return {entries.data() + query * width, width};
  }
  [[nodiscard]] bool covers(RowId query) const { return of(query).front().row != kNoRow; }
};

}  // namespace joinscope
