#pragma once

#include <functional>

#include "core/io/tables/columns.hpp"

namespace joinscope {

/// JSON Lines as a table. The fields of the first lines are its columns, nested ones as "a.b".
class JsonTable {
 public:
  explicit JsonTable(Reading& reading);

  [[nodiscard]] const TableSample& sample() const { return sample_; }
  /// Gives each row with its line's number. A missing field is an empty cell.
  void for_each_row(const std::function<void(const CellTexts&, std::size_t)>& take);

 private:
  LineReader lines_;
  std::size_t most_rows_;
  TableSample sample_;
};

/// Each line is an array of numbers, or an object that holds one, or an object of numbers.
Contents read_json_lines(Reading& reading);

}  // namespace joinscope
