#include "core/io/tables/headings.hpp"

#include <algorithm>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"

namespace joinscope {

std::string heading_key(std::string_view heading) {
  return lower_case(trimmed(heading));
}

std::string_view last_part(std::string_view key) {
  return key.substr(key.rfind('.') + 1);
}

bool is_among(Headings headings, std::string_view key) {
  return std::ranges::find(headings, key) != headings.end();
}

bool hints_at_vectors(std::string_view heading) {
  const std::string key = heading_key(heading);
  const auto ends_it = [&](std::string_view word) { return key.ends_with(word); };
  return is_among(kVectorHeadings, last_part(key)) ||
         std::ranges::any_of(
             Headings{"embedding", "embeddings", "vector", "vectors", "_emb", "_vec", "matrix"},
             ends_it);
}

bool is_id_heading(std::string_view key) {
  return key.ends_with("_id") || key.ends_with(" id") || key.ends_with(".id");
}

bool is_describing_heading(std::string_view heading) {
  const std::string key = heading_key(heading);
  return is_among(kNameHeadings, key) || is_among(kLabelHeadings, key) ||
         is_among(kIndexHeadings, key) || is_id_heading(key);
}

}  // namespace joinscope
