#pragma once

#include <optional>

#include "core/io/reader/matrix_builder.hpp"
#include "core/io/tables/columns.hpp"

namespace joinscope {

/// Makes a set from the rows of a table, whichever text format they came from.
class TableBuilder {
 public:
  TableBuilder(const TableSample& sample, char decimal, Reading& reading);

  /// Throws an Error that names the row, the line and the cause.
  void add(const Cells& cells, std::size_t line);
  /// Whether it has all the rows that were asked for.
  [[nodiscard]] bool full() const { return matrix_ && matrix_->rows() >= reading_.most_rows; }
  VectorSet finish();

 private:
  void parse(const Cells& cells);
  void parse_vector_cell(std::string_view cell);
  [[noreturn]] void refuse_cell(std::size_t column, std::string_view cell) const;

  const TableSample& sample_;
  char decimal_;
  Reading& reading_;
  ColumnRoles roles_;
  std::optional<MatrixBuilder> matrix_;
  std::vector<float> values_;
  SetInfo info_;
};

}  // namespace joinscope
