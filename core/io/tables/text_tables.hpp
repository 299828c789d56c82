// Tables and lists that hold texts and no vectors.
#pragma once

#include "core/io/tables/table_layout.hpp"

namespace joinscope {

/// Whether the rows are to be embedded from their texts, by the options or else by the sample.
bool is_table_of_texts(const TableSample& sample, const Reading& reading);

/// Such as x, f12 or latitude.
bool is_axis_heading(std::string_view heading);

/// Nothing unless the lines are such a table or list. The layout of vectors is found by counting
/// numbers, which would cut these at their spaces.
std::optional<TableLayout> layout_of_texts(const std::vector<std::string>& lines, Reading& reading);

}  // namespace joinscope
