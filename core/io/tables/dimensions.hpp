#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/io/tables/columns.hpp"

namespace joinscope {

/// A table's columns of numbers, parted into coordinates and the rest.
struct NumberColumns {
  std::vector<std::size_t> dimensions;
  /// Counts the rows, or rises as ids do.
  std::optional<std::size_t> id;
  /// Stand beside headings that are numbered.
  std::vector<std::size_t> beside;
  /// Have leading zeros where the others have none, as postcodes do.
  std::vector<std::size_t> codes;
};

NumberColumns part_number_columns(const TableSample& sample, std::vector<std::size_t> columns);

/// Columns headed f0, f1, ... go by their numbers, wherever they stand. Others keep their order.
void sort_numbered_columns(const TableSample& sample, std::vector<std::size_t>& columns);

/// The column that would decide most of every distance on its own, if there is one.
std::optional<std::size_t> dominant_column(const TableSample& sample,
                                           std::span<const std::size_t> columns);

}  // namespace joinscope
