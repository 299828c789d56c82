#include "core/io/tables/column_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "core/io/bytes/text.hpp"

namespace joinscope {
namespace {

/// A longer list of numbers is a further embedding, which would multiply the memory.
constexpr std::size_t kLongestKeptList = 32;

}  // namespace

std::optional<std::string> respelled(std::string_view cell, char decimal) {
  const std::string_view text = trimmed(cell);
  const std::string lower = lower_case(text.substr(0, 6));
  if (lower == "true" || lower == "false") return lower;
  if (lower == "nan" || lower == "nat" || is_missing_word(text)) return std::nullopt;
  if (decimal == '.' && type_of_text(text) != ColumnType::kText) return std::string(text);
  // Postcodes, telephone numbers and long serial numbers are texts.
  const bool is_code = text.find_first_not_of("+-0123456789") == text.npos;
  const bool has_leading_zero =
      text.size() > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9';
  if (is_code || has_leading_zero) return std::string(text);
  const double number = parse_number(text, decimal).value_or(HUGE_VAL);
  return std::abs(number) < 0x1p53 ? number_as_text(number) : std::string(text);
}

std::string list_text(const StoredNumbers& numbers) {
  const std::size_t width = size_of(numbers.type.scalar);
  std::string list = "[";
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    const std::string digits =
        number_as_text(numbers.type, numbers.bytes.subspan(at * width, width));
    list.append(at > 0 ? "," : "").append(digits.find('n') == digits.npos ? digits : "null");
  }
  return list + "]";
}

std::size_t numbers_in_text(std::string_view text) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  const auto digits = static_cast<std::size_t>(std::ranges::count_if(text, is_digit));
  const auto is_coded = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("+/=\\_-'\n").find(letter) != std::string_view::npos;
  };
  if (text.size() >= 32 && digits > 0 && std::ranges::all_of(text, is_coded))
    return text.size() / 8;
  std::size_t decimals = 0;
  for (std::size_t at = 1; at + 1 < text.size(); ++at)
    decimals += text[at] == '.' && is_digit(text[at - 1]) && is_digit(text[at + 1]) ? 1 : 0;
  return 4 * digits > text.size() ? decimals : 0;
}

ColumnBuilder::ColumnBuilder(std::size_t source, std::string name, std::vector<ColumnRole> roles,
                             char decimal, std::size_t first_row)
    : source_(source), column_(std::move(name)), roles_(std::move(roles)), decimal_(decimal) {
  column_.pad(first_row);
}

TableCell ColumnBuilder::plain_cell(Records& records) {
  TableCell cell = records.cell(source_);
  std::size_t length = 0;
  if (cell.form == CellForm::kVector) {
    try {
      const StoredNumbers numbers = records.vector(source_);
      length = numbers.size();
      if (length == 0) return {};
      cell = {CellForm::kTyped, list_text(numbers), ColumnType::kList};
    } catch (const UsageError&) {
      throw;
    } catch (const Error& failure) {
      dropped_ = fmt::format("row {} cannot be read: {}", column_.size(), failure.what());
      return {};
    }
  } else if (!has_values_ && cell.type != ColumnType::kList &&
             kind_of_cell(cell.text) == CellKind::kVector) {
    std::vector<double> values;
    parse_vector(cell.text, values);
    length = values.empty() ? numbers_in_text(cell.text) : values.size();
  }
  if (!has_values_ && roles_.empty() && length > kLongestKeptList)
    dropped_ = "it holds other vectors";
  if (length == 0 && judged_ < 32) judge(cell);
  longest_list_ = std::max(longest_list_, length);
  return cell;
}

void ColumnBuilder::judge(const TableCell& cell) {
  if (cell.form == CellForm::kMissing ||
      (cell.form != CellForm::kUnread && is_missing_word(cell.text)))
    return;
  const std::size_t numbers =
      cell.form == CellForm::kUnread ? cell.bytes / 4 : numbers_in_text(cell.text);
  ++judged_;
  fewest_ = std::min(fewest_, numbers);
  most_ = std::max(most_, numbers);
}

void ColumnBuilder::note_likeness(const Reading& reading) const {
  const bool is_headed = hints_at_vectors(column_.name);
  if (!reading.facts.dimensions.empty() && longest_list_ > 0 && (is_headed || !dropped_.empty())) {
    return reading.leave_out(
        column_.name, "its first rows have no vectors; --vector-column with --skip-empty reads it",
        is_headed ? kUnknownNumbers : longest_list_);
  }
  const bool is_unread = !unread_.empty() && !has_values_;
  // Without such a heading, only many numbers in every row tell: a SHA-512 would pass for 16.
  const bool is_regular = judged_ > 0 && fewest_ == most_ && fewest_ > 16;
  if (!dropped_.empty() ||
      (!is_regular && !(is_headed && (is_unread || (judged_ > 0 && fewest_ > 1)))))
    return;
  reading.leave_out(
      column_.name,
      is_unread ? "it holds " + unread_ : "its numbers are in no form that is decoded",
      is_headed ? kUnknownNumbers : fewest_);
}

void ColumnBuilder::note_type(const TableCell& cell) {
  ColumnType type = cell.type;
  if (cell.form == CellForm::kSpelled && type_ != ColumnType::kText) {
    const std::optional<std::string> text = respelled(cell.text, decimal_);
    needs_respelling_ = needs_respelling_ || text != cell.text;
    if (!text) return;
    type = type_of_text(*text);
  }
  type_ = common_type(type_.value_or(type), type);
}

void ColumnBuilder::add(Records& records) {
  if (!dropped_.empty()) return;
  const TableCell cell = plain_cell(records);
  if (cell.form == CellForm::kUnread && unread_.empty()) unread_ = cell.text;
  if (cell.form == CellForm::kUnread || cell.form == CellForm::kMissing) {
    column_.add(std::nullopt);
  } else {
    note_type(cell);
    has_values_ = true;
    is_utf8_ = is_utf8_ && is_utf8(cell.text);
    column_.add(cell.text);
  }
}

template <class Change>
void ColumnBuilder::rewrite(Change change) {
  SideColumn changed(column_.name);
  for (std::size_t row = 0; row < column_.size(); ++row) {
    if (!column_.missing(row)) changed.add(change(row));
    changed.pad(row + 1);
  }
  column_ = std::move(changed);
}

void ColumnBuilder::finish(Columns& columns, bool may_count, Reading& reading) {
  if (!dropped_.empty()) return reading.leave_out(column_.name, dropped_);
  if (!unread_.empty()) {
    if (has_values_ ||
        std::ranges::count(reading.facts.left_out, column_.name, &LeftOut::name) == 0)
      reading.leave_out(column_.name,
                        (has_values_ ? "some of its cells hold " : "it holds ") + unread_);
    if (!has_values_) return;
  }
  if (!is_utf8_) {
    std::vector<std::string> texts = Texts(&column_).strings();
    mend_names(texts, reading);
    rewrite([&](std::size_t row) { return texts[row]; });
  }
  std::size_t count = 0;
  const auto counts = [&](std::string_view text) { return text == std::to_string(count++); };
  if (may_count && !roles_.empty() && std::ranges::all_of(Texts(&column_), counts)) {
    roles_.clear();
    reading.facts.understood.name_column = "none";
  }
  // Names and labels are shown as they were written.
  if (needs_respelling_ && !roles_.empty()) type_.reset();
  if (needs_respelling_ && type_.value_or(ColumnType::kText) != ColumnType::kText)
    rewrite([&](std::size_t row) { return respelled(column_.text(row), decimal_); });
  if (std::ranges::count(roles_, ColumnRole::kImage) > 0) {
    const std::filesystem::path folder = std::filesystem::absolute(reading.path).parent_path();
    rewrite([&](std::size_t row) {
      return column_.text(row).empty() ? "" : (folder / column_.text(row)).string();
    });
    type_.reset();
  }
  column_.type = type_.value_or(ColumnType::kText);
  columns.add(std::move(column_), roles_);
}

}  // namespace joinscope
