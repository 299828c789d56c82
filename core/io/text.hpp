#pragma once

#include <string>
#include <string_view>

namespace joinscope {

/// Of ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// As a cell of a table: quoted where needed, and with an apostrophe before what a spreadsheet
/// would run as a formula.
std::string csv_cell(std::string_view text, char delimiter = ',');

/// As a JSON string, with its quotes.
std::string json_string(std::string_view text);

}  // namespace joinscope
