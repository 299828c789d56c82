#include "core/io/pasted_vector.hpp"

#include <charconv>
#include <cmath>

#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {

VectorSet parse_vector(std::string_view text) {
  constexpr std::string_view kMarks = " \t\r\n,;[]()";
  Buffer<float> values;
  for (std::size_t at = text.find_first_not_of(kMarks); at != text.npos;
       at = text.find_first_not_of(kMarks, at)) {
    std::string_view word = text.substr(at, text.find_first_of(kMarks, at) - at);
    at += word.size();
    // As in array(...), np.float32(...) and dtype=float32.
    if (word.find('=') != word.npos || (text.substr(at).starts_with('(') && word.front() >= 'A'))
      continue;
    if (word == "...") throw Error("the vector is cut short by \"...\": print it with tolist()");
    if (word.starts_with('+')) word.remove_prefix(1);
    double value = 0;
    const auto [end, failure] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (failure != std::errc() || end != word.data() + word.size() ||
        !(std::abs(value) <= std::numeric_limits<float>::max()))
      throw Error(quoted_text(word) + " is no finite number");
    values.push_back(static_cast<float>(value));
  }
  if (values.empty()) throw Error("there are no numbers in the text");
  const std::size_t dimension = values.size();
  return VectorSet(dimension, std::move(values)).narrowed();
}

}  // namespace joinscope
