#pragma once

#include <string>
#include <string_view>

#include "core/vectors/columns.hpp"

namespace joinscope {

/// Of ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// Without the spaces, tabs and line ends around it.
std::string_view trimmed(std::string_view text);

bool is_utf8(std::string_view text);

/// Keeps what is UTF-8, and reads any other byte as Windows-1252.
std::string to_utf8(std::string_view text);

/// A file's text for a message: in quotes, on one line, and cut if long.
std::string quoted_text(std::string_view text);

/// As a cell of a table: quoted where needed, and with an apostrophe before what a spreadsheet
/// would run as a formula.
std::string csv_cell(std::string_view text, char delimiter = ',');

/// As a JSON string, with its quotes.
std::string json_string(std::string_view text);

/// A column's value as JSON, which has strings for dates and times.
std::string json_value(std::string_view text, ColumnType type);
std::string json_cell(const SideColumn& column, std::size_t row);

}  // namespace joinscope
