#include "core/vectors/row_ids.hpp"

#include <charconv>

namespace joinscope {

std::optional<std::int64_t> parse_id(std::string_view text) {
  const auto parse = [&](auto number) -> std::optional<std::int64_t> {
    const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (status != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return static_cast<std::int64_t>(number);
  };
  return text.starts_with('-') ? parse(std::int64_t{}) : parse(std::uint64_t{});
}

}  // namespace joinscope
