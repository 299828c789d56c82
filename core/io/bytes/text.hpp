#pragma once

#include <string>
#include <string_view>

#include "core/vectors/columns.hpp"

namespace joinscope {

/// Of ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

bool is_utf8(std::string_view text);

/// A file's text for a message: in quotes, on one line, and cut if long.
std::string quoted_text(std::string_view text);

/// As a JSON string, with its quotes.
std::string json_string(std::string_view text);

/// A column's value as JSON, which has strings for dates and times.
std::string json_value(std::string_view text, ColumnType type);
std::string json_cell(const SideColumn& column, std::size_t row);

}  // namespace joinscope
