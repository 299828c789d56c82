#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "core/io/trees/tree.hpp"

namespace joinscope {

/// A sequence with a cell for each row. Cells that are records open into a column for each field,
/// headed "heading.field".
struct TreeColumn {
  std::string heading;
  Value cells;
  bool is_index = false;
};

/// Columns of a tree, side by side. The first says how many rows there are.
class TreeRecords : public Records {
 public:
  /// `bare` heads a column without a heading whose cells are no records.
  TreeRecords(Tree& tree, std::vector<TreeColumn> columns, std::string bare = "vector");

  bool next() override;
  TableCell cell(std::size_t column) override;
  std::optional<double> number(std::size_t column) override;
  StoredNumbers vector(std::size_t column) override { return tree_.vector(row_[column]); }
  std::optional<Matrix> whole_column(std::size_t column) override;

 protected:
  void rewind() override { next_row_ = 0; }

  Tree& tree_;
  std::vector<TreeColumn> columns_;
  std::size_t next_row_ = 0;
  /// A list of records that is longer stays one cell.
  std::size_t longest_opened_ = 1;

 private:
  /// A column, or a field at any depth inside it.
  struct Field {
    std::string key;
    std::string heading;
    /// Among the headings, once it has held a value of its own.
    std::optional<std::size_t> place;
    /// In the order in which they were met.
    std::vector<std::size_t> inner;
    std::unordered_map<std::string, std::size_t> by_key;
  };

  bool opens(Value value, std::size_t field);
  std::size_t inner_field(std::size_t field, const std::string& key, std::size_t usual_place);
  void spread(Value value, std::size_t field, int depth);

  std::string bare_;
  std::vector<Field> fields_;
  std::vector<Value> row_;
};

/// The values of `map` under each of `keys`, as a list. A key that it lacks gives None.
Value values_by_key(Tree& tree, Value map, Value keys);

/// The keys of a map as a list, or with `side` 1 its values.
Value side_of_map(Tree& tree, Value map, std::size_t side);

/// Finds the vectors in a tree, with what describes them: a matrix, a list of records, a map from
/// name to vector or to record, or a data frame, at any depth. Of several, FILE:NAME picks one by
/// its path, and FILE:* stacks them all.
VectorSet read_tree(Tree& tree, Value root, Reading& reading);

}  // namespace joinscope
