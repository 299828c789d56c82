#include <algorithm>
#include <cctype>
#include <cstdint>

#include "core/api/rows.hpp"

namespace joinscope {
namespace {

/// Past so many words on a side, between a common start and end, all that lies there is marked.
constexpr std::size_t kMostWords = 2000;

using Words = std::vector<std::string_view>;

/// Each word with the spaces after it. A sign is a word of its own.
Words words_of(std::string_view text) {
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
  // From 0xE2 on, a character is punctuation, of East Asia or a pictograph.
  const auto joins = [&](std::size_t at) {
    return byte(at) < 0x80 ? std::isalnum(byte(at)) != 0 : byte(at) < 0xE2;
  };
  Words words;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    ++end;
    while (end < text.size() && ((byte(end) & 0xC0U) == 0x80U || (joins(begin) && joins(end))))
      ++end;
    while (end < text.size() && byte(end) <= ' ') ++end;
    words.push_back(text.substr(begin, end - begin));
  }
  return words;
}

bool same_word(std::string_view one, std::string_view other) {
  const auto bare = [](std::string_view word) {
    return word.substr(0, word.find_last_not_of(" \t\r\n") + 1);
  };
  return bare(one) == bare(other);
}

std::array<std::vector<bool>, 2> shared_words(const Words& one, const Words& other) {
  std::array shared{std::vector<bool>(one.size()), std::vector<bool>(other.size())};
  std::size_t start = 0;
  std::size_t rows = one.size();
  std::size_t columns = other.size();
  for (; start < std::min(rows, columns) && same_word(one[start], other[start]); ++start)
    shared[0][start] = shared[1][start] = true;
  while (start < std::min(rows, columns) && same_word(one[rows - 1], other[columns - 1]))
    shared[0][--rows] = shared[1][--columns] = true;
  rows -= start;
  columns -= start;
  if (std::max(rows, columns) > kMostWords) return shared;

  std::vector<std::uint16_t> lengths((rows + 1) * (columns + 1));
  const auto length = [&](std::size_t i, std::size_t j) -> std::uint16_t& {
    return lengths[i * (columns + 1) + j];
  };
  const auto same = [&](std::size_t i, std::size_t j) {
    return same_word(one[start + i], other[start + j]);
  };
  for (std::size_t i = rows; i-- > 0;) {
    for (std::size_t j = columns; j-- > 0;)
      length(i, j) = same(i, j) ? static_cast<std::uint16_t>(length(i + 1, j + 1) + 1)
                                : std::max(length(i + 1, j), length(i, j + 1));
  }
  for (std::size_t i = 0, j = 0; i < rows && j < columns;) {
    if (same(i, j)) {
      shared[0][start + i++] = shared[1][start + j++] = true;
    } else {
      ++(length(i + 1, j) >= length(i, j + 1) ? i : j);
    }
  }
  return shared;
}

}  // namespace

std::array<std::vector<TextPart>, 2> compare_texts(std::string_view one, std::string_view other) {
  const std::array words{words_of(one), words_of(other)};
  const auto shared = shared_words(words[0], words[1]);
  const bool alike = 3 * static_cast<std::size_t>(std::ranges::count(shared[0], true)) >=
                     std::max(std::min(words[0].size(), words[1].size()), std::size_t{1});
  std::array<std::vector<TextPart>, 2> parts;
  for (std::size_t side = 0; side < 2; ++side) {
    std::vector<TextPart>& list = parts.at(side);
    for (std::size_t i = 0; i < words.at(side).size(); ++i) {
      const TextPart word{words.at(side)[i], alike && !shared.at(side)[i]};
      if (list.empty() || list.back().differs != word.differs) {
        list.push_back(word);
      } else {
        list.back().text = {list.back().text.data(), list.back().text.size() + word.text.size()};
      }
    }
  }
  return parts;
}

}  // namespace joinscope
