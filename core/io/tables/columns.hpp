#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/io/tables/cells.hpp"

namespace joinscope {

using TextRow = std::vector<std::string>;

/// The start of a table, from which its layout is worked out.
struct TableSample {
  /// Empty without a header.
  TextRow headings;
  std::vector<TextRow> rows;
  std::size_t width = 0;

  /// What most of the column's cells are; kMissing only if all are.
  [[nodiscard]] CellKind kind_of_column(std::size_t column) const;
  /// Its heading, or else its number.
  [[nodiscard]] std::string title_of(std::size_t column) const;
};

/// Whether a column of this heading describes rows, and so is no dimension even if numeric.
bool is_describing_heading(std::string_view heading);

/// What each column is for.
struct ColumnRoles {
  std::optional<std::size_t> name;
  std::optional<std::size_t> label;
  std::optional<std::size_t> image;
  /// Holds whole vectors, in place of `dimensions`.
  std::optional<std::size_t> vector;
  std::vector<std::size_t> dimensions;
  /// Have no heading and nothing in them so far, as after a trailing delimiter.
  std::vector<std::size_t> blank;
  /// The names come from pandas' index, and mean nothing if they only count the rows.
  bool name_is_index = false;

  /// Appends the row's name, label and image path.
  void describe(const Cells& cells, SetInfo& info) const;
  /// Call it after the last row.
  void finish(SetInfo& info, Reading& reading) const;
};

/// From the options, the headings and the contents, in that order. Without `with_vectors` it is a
/// side file, where numbers describe too.
ColumnRoles assign_columns(const TableSample& sample, bool with_vectors, Reading& reading);

}  // namespace joinscope
