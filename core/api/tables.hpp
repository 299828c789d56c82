// Sets from tables that the caller holds in memory, such as data frames.
#pragma once

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "core/api/arrays.hpp"
#include "core/io/source.hpp"

namespace joinscope {

/// A list of numbers for each row. An empty list is a missing value.
struct ListsInMemory {
  /// All the lists end to end, as a matrix of one column.
  ArrayInMemory numbers;
  /// Where each list starts, and then where the last one ends.
  std::vector<std::size_t> offsets;
};

/// Binary data is not read. Its sizes show whether it may be the table's vectors.
struct BlobSizes {
  std::vector<std::size_t> bytes;
};

struct ColumnInMemory {
  std::string name;
  /// An array has one number for each row, and NaN for a missing one.
  std::variant<ArrayInMemory, ListsInMemory, BlobSizes, SideColumn> cells;
};

struct TableInMemory {
  std::string title;
  std::size_t rows = 0;
  /// Each has a value for every row.
  std::vector<ColumnInMemory> columns;
};

/// The set that a Parquet file of this table would give, read as `source` says. It shares vectors
/// as set_of_array() does. Throws an Error that names the table, the row and the cause.
LoadedSet set_of_table(const TableInMemory& table, const SetSource& source,
                       const Progress& progress = {});

}  // namespace joinscope
