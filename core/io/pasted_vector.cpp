#include <algorithm>
#include <cmath>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/tables/cells.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// With the comma last.
constexpr std::string_view kPastedMarks = " \t\r\n;|[](),";

std::string_view unquoted(std::string_view text) {
  const bool is_quoted = text.starts_with('"') && text.find('"', 1) == text.size() - 1;
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

std::string_view without_wrapping(std::string_view text) {
  if (text.starts_with("\uFEFF")) text.remove_prefix(3);
  text = trimmed(text);
  if (text.starts_with("```")) text.remove_prefix(std::min(text.find('\n'), text.size()));
  if (text.ends_with("```")) text.remove_suffix(3);
  return unquoted(trimmed(text));
}

std::vector<std::string_view> pasted_words(std::string_view text, std::string_view marks) {
  std::vector<std::string_view> words;
  for (std::size_t at = text.find_first_not_of(marks); at != text.npos;
       at = text.find_first_not_of(marks, at)) {
    const std::string_view word = text.substr(at, text.find_first_of(marks, at) - at);
    const std::string_view before = text.substr(0, at);
    at += word.size();
    const std::string_view after = text.substr(at);
    // As in array(...), np.float32(...) and dtype=float32.
    if (word.find('=') != word.npos || (after.starts_with('(') && word.front() >= 'A')) continue;
    if (before.size() > 1 && before.ends_with('(') && after.starts_with(')') &&
        marks.find(before[before.size() - 2]) != marks.npos)
      throw Error(quoted_text(word) + " stands in brackets: if it is negative, write a minus");
    words.push_back(unquoted(word));
  }
  return words;
}

/// Of a spreadsheet's row or column, whose commas belong to the numbers. Empty for other text.
std::vector<std::string_view> spreadsheet_cells(std::string_view text) {
  if (text.find_first_of("[(") != text.npos) return {};
  auto cells = pasted_words(text, kPastedMarks.substr(0, kPastedMarks.size() - 1));
  const auto is_listed = [](std::string_view cell) {
    return cell.starts_with(',') || cell.ends_with(',');
  };
  if (cells.size() < 2 || std::ranges::any_of(cells, is_listed)) cells.clear();
  return cells;
}

}  // namespace

VectorSet parse_vector(std::string_view text) {
  text = without_wrapping(text);
  std::vector<std::string_view> words = spreadsheet_cells(text);
  const auto needs_comma = [&](std::string_view word) {
    return word.find(',') != word.npos && (word.find('.') == word.npos || !parse_number(word, '.'));
  };
  const char decimal = std::ranges::any_of(words, needs_comma) ? ',' : '.';
  if (words.empty()) words = pasted_words(text, kPastedMarks);
  if (words.empty()) throw Error("there are no numbers in the text");
  Buffer<float> values;
  for (const std::string_view word : words) {
    if (word == "...") throw Error("the vector is cut short by \"...\": print it with tolist()");
    const std::optional<double> value = parse_number(word, decimal);
    if (!value || !(std::abs(*value) <= std::numeric_limits<float>::max()))
      throw Error(quoted_text(word) + " is no finite number");
    values.push_back(static_cast<float>(*value));
  }
  return VectorSet(words.size(), std::move(values)).narrowed();
}

}  // namespace joinscope
