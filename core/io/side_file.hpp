#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// `set` with the columns of a side file: a table with or without a header, a list with one entry a
/// line, JSON Lines, Parquet, or a list in .npy or IDX. For an imported index, entries go by id
/// where they can.
VectorSet with_side_columns(const VectorSet& set, Reading& reading);

/// Which of a side file's entries each row has; kNoRow for a deleted row without one.
std::vector<RowId> entries_by_row(const VectorSet& set, std::size_t entries);

}  // namespace joinscope
