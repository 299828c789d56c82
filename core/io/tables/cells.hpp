#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/reader/line_reader.hpp"

namespace joinscope {

using Cells = std::vector<std::string_view>;

/// Splits lines into the cells of records, as CSV does. A space as the delimiter stands for any
/// run of blanks, and 0 for one cell a line. Blank lines are passed over.
class RecordReader {
 public:
  RecordReader(LineReader& lines, char delimiter, bool quotes = true)
      : lines_(lines), delimiter_(delimiter), quotes_(quotes) {}

  /// False at the end. Throws Error for a quote that is never closed.
  bool next();
  /// Valid until the next record.
  [[nodiscard]] const Cells& cells() const { return cells_; }
  /// The line on which the record starts.
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  struct Extent {
    std::size_t begin;
    std::size_t end;
  };

  void split();
  [[nodiscard]] bool is_padding(char letter) const;
  [[nodiscard]] bool ends_cell(std::size_t at) const;
  std::optional<Extent> quoted_cell(std::size_t& at);
  std::size_t closing_quote(std::size_t opening);
  [[nodiscard]] std::size_t end_of_plain_cell(std::size_t begin) const;

  LineReader& lines_;
  char delimiter_;
  bool quotes_;
  std::string record_;
  std::vector<Extent> extents_;
  Cells cells_;
  std::size_t line_ = 0;
};

/// Whatever the locale. `decimal` is '.' or ','; the other may group thousands.
std::optional<double> parse_number(std::string_view cell, char decimal);

/// Appends the numbers of a cell like "[0.1, 0.2]", or returns the part that is not one.
std::optional<std::string_view> parse_vector(std::string_view cell, std::vector<float>& values);

enum class CellKind : std::uint8_t { kMissing, kNumber, kVector, kText };

/// A number with either decimal mark counts.
CellKind kind_of_cell(std::string_view cell);

}  // namespace joinscope
