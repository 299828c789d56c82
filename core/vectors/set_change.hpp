#pragma once

#include <vector>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// A set before and after an update. Row numbers are stable: new rows come last, and a deleted
/// row keeps its place and is excluded.
struct SetChange {
  /// Null for a set that is new.
  VectorSetPtr before;
  VectorSetPtr after;

  [[nodiscard]] RowId rows_before() const {
    return before ? static_cast<RowId>(before->rows()) : 0;
  }
  /// The new rows that take part, ascending.
  [[nodiscard]] std::vector<RowId> added() const;
  [[nodiscard]] std::vector<RowId> deleted() const;
};

/// The rows of `set` as they were loaded, then those of `more`, with what is known of both. It is
/// not normalized. Throws Error if the dimensions differ or ids would not ascend.
VectorSet with_rows_appended(const VectorSet& set, const VectorSet& more);

/// Throws Error if no row would be left.
VectorSet with_rows_deleted(const VectorSet& set, const RowMask& rows);

}  // namespace joinscope
