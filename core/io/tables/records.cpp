#include "core/io/tables/records.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"

namespace joinscope {
namespace {

std::string sample_text(TableCell cell) {
  if (cell.form == CellForm::kVector) return std::string(kVectorCell);
  if (cell.form == CellForm::kUnread || cell.type == ColumnType::kList)
    return std::string(kOtherCell);
  if (cell.type == ColumnType::kBool) return cell.text == "true" ? "1" : "0";
  return std::move(cell.text);
}

}  // namespace

TableCell TableCell::spelled(std::string_view text) {
  return {text.empty() ? CellForm::kMissing : CellForm::kSpelled, std::string(text)};
}

TableCell TableCell::of_number(std::string digits, bool is_integer) {
  if (digits.ends_with("nan")) return {};
  return {CellForm::kTyped, std::move(digits),
          is_integer ? ColumnType::kInteger : ColumnType::kReal};
}

TableCell TableCell::of_text(std::string text) {
  const ColumnType type = type_of_text(text);
  return {CellForm::kTyped, std::move(text), type >= ColumnType::kDate ? type : ColumnType::kText};
}

TableSample Records::sample() {
  TableSample first;
  rewind();
  for (std::size_t bytes = 0; first.rows.size() < 300 && bytes < (1U << 25U) && next();) {
    TextRow& row = first.rows.emplace_back();
    for (std::size_t column = 0; column < headings.size(); ++column) {
      bytes += row.emplace_back(sample_text(cell(column))).size() + sizeof(std::string);
    }
    // The rows before it are as wide in the end.
    bytes = std::max(bytes, first.rows.size() * row.size() * sizeof(std::string));
  }
  rewind();
  if (first.rows.empty() || headings.empty()) refuse_empty();
  first.width = headings.size();
  first.index_columns = index_columns;
  for (const std::string& heading : headings) first.headings.push_back(to_utf8(heading));
  for (TextRow& row : first.rows) row.resize(first.width);
  return first;
}

TextRecords::TextRecords(TableSample sample, std::function<bool(CellTexts&, std::size_t&)> read)
    : sample_(std::move(sample)), read_(std::move(read)) {
  headings = sample_.headings;
  headings.resize(sample_.width);
}

void TextRecords::check_row(const ColumnRoles& roles) const {
  if (cells_.size() < sample_.width ||
      !std::ranges::all_of(std::span(cells_).subspan(sample_.width), &std::string_view::empty)) {
    throw Error(fmt::format("it has {} cell{}, and other rows have {}", cells_.size(),
                            cells_.size() == 1 ? "" : "s", sample_.width));
  }
  for (const std::size_t column : roles.blank) {
    if (cells_[column].empty()) continue;
    throw Error(
        fmt::format("it has a cell in column {}, which is empty in the first rows", column));
  }
}

}  // namespace joinscope
