#pragma once

#include "core/io/tables/columns.hpp"

namespace joinscope {

/// How a delimited table is written.
struct TableLayout {
  char delimiter = ',';
  /// Between the numbers of a vector that fills one cell without brackets, as in id;a|b|c.
  char list_separator = 0;
  /// Titles and the header stand on the lines before this one.
  std::size_t first_line = 1;
  TableSample sample;
  /// 0 without one.
  std::size_t header_line = 0;
  /// It holds no vectors. A plain list of texts has the delimiter 0, and no quotes.
  bool of_texts = false;
  bool quotes = true;
};

/// From the first lines and the options. Where they leave a real doubt, it throws an Error that
/// names the flag which settles it.
TableLayout detect_layout(const std::vector<std::string>& lines, Reading& reading);

/// As it is typed after --delimiter.
std::string delimiter_name(char delimiter);

/// What --delimiter says, if anything.
std::optional<char> chosen_delimiter(const ReadOptions& options);
/// What --header says, if anything.
std::optional<bool> chosen_header(const ReadOptions& options);

}  // namespace joinscope
