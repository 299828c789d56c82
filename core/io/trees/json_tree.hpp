#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"
#include "core/io/trees/tree.hpp"

namespace joinscope {

class MalformedJson : public Error {
 public:
  using Error::Error;
};

/// Streams the JSON in `reading.in` into the tree. Several values in a row become a list.
Value parse_json_tree(Reading& reading, Tree& tree);
Value parse_json_text(std::string_view text, Tree& tree);

/// Whether the text from byte `start` on is one value, rather than a value on each line.
bool is_one_json_value(ByteReader& in, std::size_t start);

}  // namespace joinscope
