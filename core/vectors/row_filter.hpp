#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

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

}  // namespace joinscope
