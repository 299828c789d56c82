#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/io/trees/tree.hpp"

namespace joinscope {

/// A sequence with a cell for each row. Cells that are records open into a column for each field,
/// headed "heading.field".
struct TreeColumn {
  std::string heading;
  Value cells;
};

/// Columns of a tree, side by side. The first says how many rows there are.
class TreeRecords : public Records {
 public:
  TreeRecords(Tree& tree, std::vector<TreeColumn> columns);

  [[nodiscard]] TextRow headings() const override;
  [[nodiscard]] std::size_t rows() const override { return rows_; }
  void rewind() override { next_row_ = 0; }
  bool next() override { return next_row_++ < rows_; }
  std::string text(std::size_t column) override;
  std::optional<double> number(std::size_t column) override;
  std::optional<StoredNumbers> vector(std::size_t column) override;
  std::optional<VectorSet> whole_column(std::size_t column) override;

 private:
  /// Into a map by its key, or into a tuple by its place.
  struct Step {
    std::string key;
    std::size_t place = 0;
  };
  struct Field {
    std::string heading;
    std::size_t column = 0;
    std::vector<Step> path;
  };

  void add_fields(Value cell, const Field& field);
  Value cell(std::size_t field, std::size_t row);

  Tree& tree_;
  std::vector<TreeColumn> columns_;
  std::vector<Field> fields_;
  std::set<std::pair<std::size_t, std::string>> known_;
  std::size_t rows_;
  std::size_t next_row_ = 0;
};

/// The values of `map` under each of `keys`, as a list. A key that it lacks gives None.
Value values_by_key(Tree& tree, Value map, Value keys);

/// The keys of a map as a list, or with `side` 1 its values.
Value side_of_map(Tree& tree, Value map, std::size_t side);

}  // namespace joinscope
