#include "core/io/bytes/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>

#include "core/api/files.hpp"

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

/// Of the UTF-8 character at the start of `text`; 0 if it is malformed.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  // These bounds rule out overlong forms, surrogates and what lies past U+10FFFF.
  const unsigned lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < lowest || byte(1) > highest) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  return length;
}

/// The upper half of Windows-1252 in UTF-8, with U+FFFD for its five gaps.
std::array<std::string, 128> windows_1252_table() {
  std::array<std::string, 128> table;
  table.fill("\xEF\xBF\xBD");
  iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return table;
  for (std::size_t i = 0; i < table.size(); ++i) {
    char byte = static_cast<char>(128 + i);
    std::array<char, 4> converted{};
    char* in = &byte;
    char* out = converted.data();
    std::size_t left = 1;
    std::size_t room = converted.size();
    if (iconv(converter, &in, &left, &out, &room) == 0) table[i].assign(converted.data(), out);
  }
  iconv_close(converter);
  return table;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = (text[0] & 0x80) == 0 ? 1 : character_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string to_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  static const std::array<std::string, 128> table = windows_1252_table();
  std::string converted;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    converted +=
        length > 0 ? text.substr(0, length) : table[static_cast<unsigned char>(text[0]) - 128];
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return converted;
}

std::string quoted_text(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 40);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  return json_string(to_utf8(text.substr(0, length)) + (length < text.size() ? "..." : ""));
}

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

std::string json_value(std::string_view text, ColumnType type) {
  using enum ColumnType;
  if (type == kReal && text.ends_with("inf")) return text == "inf" ? "Infinity" : "-Infinity";
  if (type == kReal && type_of_text(text) == kInteger) return std::string(text) + ".0";
  const bool is_bare = type == kList || (type != kText && type <= kBool);
  return is_bare ? std::string(text) : json_string(text);
}

std::string json_cell(const SideColumn& column, std::size_t row) {
  return column.missing(row) ? "null" : json_value(column.text(row), column.type);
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
