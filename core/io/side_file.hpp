#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Names, labels and image paths for about `rows` rows: from a table with or without a header, a
/// list with one entry a line, JSON Lines, or a list in .npy or IDX. The count tells whether
/// there is a header; the caller checks it.
SetInfo read_side_file(Reading& reading, std::size_t rows);

/// `set` with what a side file says. For an imported index, entries go by id where they can.
VectorSet described(const VectorSet& set, SetInfo&& side);

}  // namespace joinscope
