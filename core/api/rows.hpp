// Choosing rows of a set, and comparing two of them.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The rows of a list such as "3, 17 100-199", parted by commas or white space. The numbers are
/// those that results show: ids where the set has them. Throws Error for anything else, for a
/// number that the set does not have, and for an empty list.
RowMask rows_in_list(const VectorSet& set, std::string_view list);

/// The reverse.
std::string to_row_list(const VectorSet& set, const RowMask& rows);

/// Throws Error, with some of the labels there are, for one that no row has.
RowMask rows_with_labels(const VectorSet& set, std::span<const std::string> labels);

RowMask rows_as_mask(const VectorSet& set, std::span<const RowId> rows);

/// Each label once, sorted.
std::vector<std::string> distinct_labels(const VectorSet& set);

/// The same join from the other side, filters included.
Workload with_sides_swapped(Workload workload);

/// How many rows are not excluded.
std::size_t live_rows(const VectorSet& set);

/// The flagged rows that are not excluded, ascending.
std::vector<RowId> live_rows_among(const VectorSet& set, const RowMask& rows);

/// Its `k` nearest rows, nearest first. In a self-join a row is not its own neighbour.
std::vector<Match> exact_nearest(const Workload& workload, RowId query, std::size_t k);

/// A stretch of one text, which the other has too or lacks.
struct TextPart {
  std::string_view text;
  bool differs = false;

  bool operator==(const TextPart&) const = default;
};

/// Both texts of UTF-8, whole, parted by a longest common sequence of words. Each character of a
/// script without spaces is a word. Where they share under a third, nothing is marked, as nearly
/// all would be.
std::array<std::vector<TextPart>, 2> compare_texts(std::string_view one, std::string_view other);

}  // namespace joinscope
