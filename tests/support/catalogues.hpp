#pragma once

#include <fmt/format.h>

#include <random>
#include <string>
#include <vector>

namespace joinscope::test {

/// Three CSV files: two tables of products, and the pairs of their ids that are the same.
struct Catalogues {
  std::string left = "id,title,price\n";
  std::string right = "id,name,price\n";
  std::string known = "left,right\n";
};

/// The right one has `shared` of the left one's `rows`, with typing errors, lost words and other
/// prices. Made-up words recur, so that different products look alike.
inline Catalogues make_catalogues(std::size_t rows, std::size_t shared) {
  std::mt19937 random(7);
  const auto letter = [&] { return static_cast<char>('a' + random() % 26); };
  std::vector<std::string> words(150);
  for (std::string& word : words) {
    while (word.size() < 6) word += letter();
  }
  Catalogues made;
  for (std::size_t row = 0; row < 2 * rows - shared; ++row) {
    std::string title;
    std::string copy;
    for (int place = 0; place < 6; ++place) {
      std::string word = words[random() % words.size()];
      title += word + ' ';
      if (random() % 5 == 0) word[2] = letter();
      if (random() % 8 != 0) copy += word + ' ';
    }
    const auto price = 20 + random() % 400;
    const std::size_t model = 100'000 + random() % 900'000;
    if (row < rows) made.left += fmt::format("L{},{}KX-{},{}.99\n", row, title, model, price);
    if (row + shared < rows) continue;
    made.right += fmt::format("R{},{}kx{},{}.5\n", row, copy, model, price + random() % 9);
    if (row < rows) made.known += fmt::format("L{0},R{0}\n", row);
  }
  return made;
}

}  // namespace joinscope::test
