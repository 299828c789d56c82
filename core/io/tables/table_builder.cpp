#include "core/io/tables/table_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {

void refuse_cell(const std::string& title, std::string_view cell, char decimal) {
  if (trimmed(cell).empty()) throw Error(fmt::format("column {} is empty", title));
  const bool other_mark = parse_number(cell, decimal == '.' ? ',' : '.').has_value();
  throw Error(fmt::format(
      "column {} holds {}, which is not a number{}", title, quoted_text(cell),
      other_mark ? " with the decimal mark of the rows before; set it with --decimal"
                 : "; if the column is no dimension, give it to --name-column or --skip-columns"));
}

void parse_vector_cell(std::string_view cell, std::vector<double>& values) {
  const auto bad = parse_vector(cell, values);
  if (bad == "...") {
    throw Error("its vector was shortened to \"...\" when it was printed; write it with tolist()");
  }
  if (bad) {
    throw Error(bad->empty() ? "its vector has an empty element"
                             : "its vector holds " + quoted_text(*bad) + ", which is not a number");
  }
}

void check_dimension(std::size_t dimension, const std::optional<MatrixBuilder>& before) {
  if (dimension == 0) throw Error("its vector is empty");
  if (before && dimension != before->dimension()) {
    throw Error(fmt::format("its vector has {} dimensions, and those before it have {}", dimension,
                            before->dimension()));
  }
}

TableBuilder::TableBuilder(const TableSample& sample, char decimal, Reading& reading)
    : sample_(sample),
      decimal_(decimal),
      reading_(reading),
      roles_(assign_columns(sample, TableUse::kVectors, reading)) {}

void TableBuilder::parse(const CellTexts& cells) {
  const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
  if (cells.size() < sample_.width ||
      std::any_of(cells.begin() + static_cast<std::ptrdiff_t>(sample_.width), cells.end(),
                  is_filled)) {
    throw Error(fmt::format("it has {} cell{}, and other rows have {}", cells.size(),
                            cells.size() == 1 ? "" : "s", sample_.width));
  }
  for (const std::size_t column : roles_.blank) {
    if (cells[column].empty()) continue;
    throw Error(
        fmt::format("it has a cell in column {}, which is empty in the first rows", column));
  }
  values_.clear();
  if (roles_.vector) parse_vector_cell(cells[*roles_.vector], values_);
  for (const std::size_t column : roles_.dimensions) {
    const auto value = parse_number(cells[column], decimal_);
    if (!value) refuse_cell(sample_.title_of(column), cells[column], decimal_);
    values_.push_back(*value);
  }
  check_dimension(values_.size(), matrix_);
}

void TableBuilder::add(const CellTexts& cells, std::size_t line) {
  try {
    parse(cells);
  } catch (const Error& failure) {
    throw Error(
        fmt::format("row {} (line {}): {}", matrix_ ? matrix_->rows() : 0, line, failure.what()));
  }
  if (!matrix_) matrix_.emplace(MatrixShape{0, values_.size()});
  try {
    matrix_->append(values_);
  } catch (const Error& failure) {
    throw Error(fmt::format("line {}: {}", line, failure.what()));
  }
  roles_.describe(cells, info_);
}

VectorSet TableBuilder::finish() {
  if (!matrix_) throw Error("it is empty: it holds no vectors");
  roles_.finish(info_, reading_);
  return matrix_->finish(std::move(info_));
}

}  // namespace joinscope
