#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/io/tables/cells.hpp"
#include "core/io/tables/headings.hpp"

namespace joinscope {

using TextRow = std::vector<std::string>;

/// The start of a table, from which its layout is worked out.
struct TableSample {
  /// Empty without a header.
  TextRow headings;
  std::vector<TextRow> rows;
  std::size_t width = 0;
  char decimal = '.';
  std::vector<std::size_t> index_columns;

  /// What most of the column's cells are; kMissing only if all are.
  [[nodiscard]] CellKind kind_of_column(std::size_t column) const;
  /// Its heading, or else its number.
  [[nodiscard]] std::string title_of(std::size_t column) const;
};

enum class TableUse : std::uint8_t {
  /// A text file of vectors.
  kVectors,
  /// Beside vectors: numbers describe too.
  kSideFile,
  /// The same two for stores and their exports, whose rows have a text, a key and a source.
  kRecords,
  kStoreTexts,
  /// What was written beside a set's .npy, where each role has a column of its own name.
  kSideData,
};
inline bool has_vectors(TableUse use) {
  return use == TableUse::kVectors || use == TableUse::kRecords;
}

/// What each column is for.
struct ColumnRoles {
  std::optional<std::size_t> name;
  std::optional<std::size_t> label;
  std::optional<std::size_t> image;
  /// Holds whole vectors, in place of `dimensions`.
  std::optional<std::size_t> vector;
  std::optional<std::size_t> key;
  std::vector<std::size_t> dimensions;
  /// Have no heading and nothing in them so far, as after a trailing delimiter.
  std::vector<std::size_t> blank;
  /// Those that the user named as no dimensions.
  std::vector<std::size_t> skipped;
  /// The names come from pandas' index, and mean nothing if they only count the rows.
  bool name_is_index = false;
  /// There are no vectors, and the texts are to be embedded.
  bool of_texts = false;

  [[nodiscard]] std::vector<ColumnRole> roles_of(std::size_t column) const;
};

/// From the options, the headings and the contents, in that order.
ColumnRoles assign_columns(const TableSample& sample, TableUse use, Reading& reading);

}  // namespace joinscope
