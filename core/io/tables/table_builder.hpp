#pragma once

#include <optional>

#include "core/io/reader/matrix_builder.hpp"
#include "core/io/tables/columns.hpp"

namespace joinscope {

/// These three throw an Error that says what is wrong with one row of any table.
[[noreturn]] void refuse_cell(const std::string& title, std::string_view cell, char decimal);
void parse_vector_cell(std::string_view cell, std::vector<double>& values);
void check_dimension(std::size_t dimension, const std::optional<MatrixBuilder>& before);

/// Makes a set from the rows of a table, whichever text format they came from.
class TableBuilder {
 public:
  TableBuilder(const TableSample& sample, char decimal, Reading& reading);

  /// Throws an Error that names the row, the line and the cause.
  void add(const CellTexts& cells, std::size_t line);
  /// Whether it has all the rows that were asked for.
  [[nodiscard]] bool full() const { return matrix_ && matrix_->rows() >= reading_.most_rows; }
  VectorSet finish();

 private:
  void parse(const CellTexts& cells);

  const TableSample& sample_;
  char decimal_;
  Reading& reading_;
  ColumnRoles roles_;
  std::optional<MatrixBuilder> matrix_;
  std::vector<double> values_;
  SetInfo info_;
};

}  // namespace joinscope
