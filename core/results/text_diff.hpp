#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace joinscope {

/// A stretch of one text, which the other has too or lacks.
struct TextPart {
  std::string_view text;
  bool differs = false;

  bool operator==(const TextPart&) const = default;
};

/// Both texts of UTF-8, whole, parted by a longest common sequence of words. Each character of a
/// script without spaces is a word. Where they share under a third, nothing is marked, as nearly
/// all would be.
std::array<std::vector<TextPart>, 2> compare_texts(std::string_view one, std::string_view other);

}  // namespace joinscope
