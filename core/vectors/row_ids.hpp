#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// What results call a row: the id that an imported index gave it, or else its number. Imported
/// rows are sorted by id, so both give one order.
inline std::int64_t id_of(const VectorSet& set, RowId row) {
  return set.info().ids.empty() ? row : set.info().ids[row];
}

/// The reverse, for a row that a user names.
inline std::optional<RowId> row_with_id(const VectorSet& set, std::int64_t id) {
  const auto& ids = set.info().ids;
  const std::int64_t row = ids.empty() ? id : std::ranges::find(ids, id) - ids.begin();
  if (row < 0 || row >= static_cast<std::int64_t>(set.rows())) return std::nullopt;
  return static_cast<RowId>(row);
}

/// A row's name, label or image path; empty where the set has none.
inline std::string_view entry_of(const std::vector<std::string>& list, RowId row) {
  return list.empty() ? std::string_view() : list[row];
}

}  // namespace joinscope
