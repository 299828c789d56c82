#pragma once

#include <filesystem>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// The rows that a text file lists, as rows_in_list() takes them. It may have a heading, comments,
/// and the quotes and semicolons of a spreadsheet. Throws an Error that names the file.
RowMask read_row_list(const VectorSet& set, const std::filesystem::path& file);

}  // namespace joinscope
