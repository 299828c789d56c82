#include "core/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace joinscope {
namespace {

bool runs_as_formula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  const std::size_t first = text.find_first_not_of(" \n");
  if (first == std::string_view::npos) return false;
  if (text[first] == '=' || text[first] == '@') return true;
  const bool plain_number = text.find_first_not_of("0123456789.", first + 1) == text.npos;
  return (text[first] == '+' || text[first] == '-') && !plain_number;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string csv_cell(std::string_view text, char delimiter) {
  std::string cell = runs_as_formula(text) ? "'" : "";
  // Semicolons too: a spreadsheet in much of Europe would start a new cell there.
  if (text.find_first_of("\";\t\r\n") == text.npos && text.find(delimiter) == text.npos) {
    return cell.append(text);
  }
  cell.insert(cell.begin(), '"');
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < 0x20) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

}  // namespace joinscope
