#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/reader/line_reader.hpp"

namespace joinscope {

using CellTexts = std::vector<std::string_view>;

/// Splits lines into the cells of records, as CSV does. A space as the delimiter stands for any
/// run of blanks, and 0 for one cell a line. Blank lines are passed over.
class RecordReader {
 public:
  RecordReader(LineReader& lines, char delimiter, bool quotes = true)
      : lines_(lines), delimiter_(delimiter), quotes_(quotes) {}

  /// From now on, a cell of numbers with this letter between them is given in brackets.
  void bracket_lists(char separator) { list_separator_ = separator; }

  /// False at the end. Throws Error for a quote that is never closed.
  bool next();
  /// Valid until the next record.
  [[nodiscard]] const CellTexts& cells() const { return cells_; }
  /// The line on which the record starts.
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  struct Extent {
    std::size_t begin;
    std::size_t end;
  };

  void split();
  void bracket_list_cells();
  [[nodiscard]] bool is_padding(char letter) const;
  [[nodiscard]] bool ends_cell(std::size_t at) const;
  std::optional<Extent> quoted_cell(std::size_t& at);
  std::size_t closing_quote(std::size_t opening);
  /// The last letter of a vector that starts there, or else `begin`.
  std::size_t end_of_list(std::size_t begin);
  std::size_t end_of_plain_cell(std::size_t begin);

  LineReader& lines_;
  char delimiter_;
  bool quotes_;
  char list_separator_ = 0;
  std::deque<std::string> bracketed_;
  std::string record_;
  std::vector<Extent> extents_;
  CellTexts cells_;
  std::size_t line_ = 0;
};

/// Whatever the locale. `decimal` is '.' or ','; the other may group thousands.
std::optional<double> parse_number(std::string_view cell, char decimal);

/// Appends the numbers of a cell like "[0.1, 0.2]" or "tensor([0.1, 0.2])", or returns the part
/// that is not one.
std::optional<std::string_view> parse_vector(std::string_view cell, std::vector<double>& values);

enum class CellKind : std::uint8_t { kMissing, kNumber, kVector, kText, kOther };

/// In a sample of typed rows, these stand for a vector, and for what is neither number nor text.
inline constexpr std::string_view kVectorCell = "[0]";
inline constexpr std::string_view kOtherCell = "\1";

/// Nothing, "NA", "null" and the like.
bool is_missing_word(std::string_view cell);

/// A number with either decimal mark counts.
CellKind kind_of_cell(std::string_view cell);

/// Whether `part` may belong to a word with spaces in it, rather than be a number too many before
/// `next`: "york" does, and so does the 66 of "route 66 0.25".
bool can_end_a_word(std::string_view part, std::string_view next);

}  // namespace joinscope
