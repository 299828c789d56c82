#pragma once

#include "core/io/tables/records.hpp"

namespace joinscope {

/// About how many numbers a text encodes, as decimals or as one long run of base64 or hex.
std::size_t numbers_in_text(std::string_view text);

/// A cell as ColumnType spells its value, or nothing if it stands for a missing one.
std::optional<std::string> respelled(std::string_view cell, char decimal);

/// As a JSON array.
std::string list_text(const StoredNumbers& numbers);

/// Collects one column that is not the vectors, and works out its type from all of its cells.
class ColumnBuilder {
 public:
  /// `source` is its place in the table. Its first cell is that of `first_row`.
  ColumnBuilder(std::size_t source, std::string name, std::vector<ColumnRole> roles, char decimal,
                std::size_t first_row);

  /// Takes the cell of the current row.
  void add(Records& records);
  [[nodiscard]] std::size_t held_bytes() const { return column_.held_bytes(); }
  /// Says in the facts that it looks like vectors which cannot be decoded, if it does.
  void note_likeness(const Reading& reading) const;
  /// Adds it to `columns`, or says in the facts why it is left out. A column that only counts the
  /// rows loses its roles if `may_count`.
  void finish(Columns& columns, bool may_count, Reading& reading);

 private:
  TableCell plain_cell(Records& records);
  void judge(const TableCell& cell);
  void note_type(const TableCell& cell);
  /// Replaces each value that is there by what `change` returns for its row.
  template <class Change>
  void rewrite(Change change);

  std::size_t source_;
  SideColumn column_;
  std::vector<ColumnRole> roles_;
  char decimal_;
  std::optional<ColumnType> type_;
  /// Some cell is not yet spelled as its type asks.
  bool needs_respelling_ = false;
  bool is_utf8_ = true;
  bool has_values_ = false;
  /// What its first cell that could not be kept is.
  std::string unread_;
  /// Why none of it is kept, once that is known.
  std::string dropped_;
  /// Of its first cells: how many were looked at, and the fewest and most numbers in one.
  std::size_t judged_ = 0;
  std::size_t fewest_ = SIZE_MAX;
  std::size_t most_ = 0;
  std::size_t longest_list_ = 0;
};

}  // namespace joinscope
