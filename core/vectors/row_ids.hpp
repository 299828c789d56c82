#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// What results call a row. FAISS's ids are signed and hnswlib's are not, so it knows how to print
/// itself, also through fmt and as JSON.
class ShownId {
 public:
  ShownId(std::int64_t bits, bool is_unsigned) : bits_(bits), is_unsigned_(is_unsigned) {}
  /// These two convert from and to no other type, which could lose bits unnoticed.
  ShownId(std::same_as<RowId> auto row) : bits_(row) {}
  template <std::same_as<std::int64_t> Bits>
  operator Bits() const {
    return bits_;
  }

  /// Calls `use` with it as a signed or an unsigned number.
  auto visit(auto use) const {
    return is_unsigned_ ? use(static_cast<std::uint64_t>(bits_)) : use(bits_);
  }
  [[nodiscard]] std::string text() const {
    return visit([](auto number) { return std::to_string(number); });
  }
  bool operator==(std::integral auto number) const {
    return visit([&](auto own) { return std::cmp_equal(own, number); });
  }

 private:
  std::int64_t bits_;
  bool is_unsigned_ = false;
};

template <class Json>
void to_json(Json& json, const ShownId& id) {
  id.visit([&](auto number) { json = number; });
}

/// The id that an imported index gave a row, or else its number. Imported rows are sorted by id, so
/// both give one order.
inline ShownId id_of(const VectorSet& set, RowId row) {
  return set.info().ids.empty() ? row : ShownId(set.info().ids[row], set.info().unsigned_ids);
}

/// The bits of an id as it is printed, signed or not. Nothing for any other text.
std::optional<std::int64_t> parse_id(std::string_view text);

/// The reverse of id_of(), for a row that a user names.
inline std::optional<RowId> row_with_id(const VectorSet& set, std::int64_t id) {
  const auto& ids = set.info().ids;
  const std::int64_t row = ids.empty() ? id : std::ranges::find(ids, id) - ids.begin();
  if (row < 0 || row >= static_cast<std::int64_t>(set.rows())) return std::nullopt;
  return static_cast<RowId>(row);
}

/// Sorts as the ids of a set with this info do.
inline std::int64_t id_order(const SetInfo& info, std::int64_t id) {
  return info.unsigned_ids ? id ^ INT64_MIN : id;
}

/// A row's name, label or image path; empty where the set has none.
inline std::string_view entry_of(const Texts& list, RowId row) {
  return list.empty() ? std::string_view() : list[row];
}

}  // namespace joinscope

template <>
struct fmt::formatter<joinscope::ShownId> : fmt::formatter<std::string> {
  auto format(const joinscope::ShownId& id, auto& context) const {
    return fmt::formatter<std::string>::format(id.text(), context);
  }
};
