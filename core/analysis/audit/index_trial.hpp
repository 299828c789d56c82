#pragma once

#include <functional>
#include <optional>

#include "core/api/indexes.hpp"
#include "core/library/library_index.hpp"

namespace joinscope {

/// Searches indexes as their libraries do, always for the same queries, whose truth is known.
struct IndexTrial {
  Workload workload;
  /// Ascending.
  std::vector<RowId> queries;
  const PairTable& truth;
  std::size_t k;
  double target;
  const Progress& progress;
  /// The data row of each of an index's rows, where it has only some of them.
  std::span<const RowId> rows;
  /// See LibraryQuestion.
  bool as_stranger = false;

  [[nodiscard]] JoinResult search(const LibraryIndex& index, std::size_t width) const;
  [[nodiscard]] Recall recall(const LibraryIndex& index, std::size_t width) const;
  /// Whether other queries of their kind will reach the target too, by one standard error.
  [[nodiscard]] bool reaches(const LibraryIndex& index, std::size_t width) const;
  [[nodiscard]] RecallPoint point(const LibraryIndex& index, std::size_t width) const;

  /// The index with the least width from `from` on that reaches the target, and with the k_factor
  /// and the quantiser's own width that this takes. Nothing if there are none.
  [[nodiscard]] std::optional<LibraryIndex> tuned(LibraryIndex index, std::size_t from = 1) const;
};

/// From where a width matters to where a search costs as much as a scan. Both are 0 for a flat
/// index.
std::pair<std::size_t, std::size_t> useful_widths(const LibraryIndex& index, std::size_t k);

/// At the `marked` widths, and at powers of two in `range` until well past them.
std::vector<RecallPoint> recall_curve(std::pair<std::size_t, std::size_t> range,
                                      std::vector<std::size_t> marked,
                                      const std::function<RecallPoint(std::size_t)>& measure);

}  // namespace joinscope
