#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/bytes/text.hpp"
#include "core/io/parquet/column_cursor.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/tables/records.hpp"

namespace joinscope {
namespace {

bool holds_numbers(const ParquetColumn& column) {
  return column.scalar || (column.scale && column.width > 0 && column.width <= 32);
}

bool is_readable(const ParquetColumn& column) {
  const bool is_text = column.type == PhysicalType::kBytes && !column.scale;
  return column.lists == 0 ? holds_numbers(column) || is_text || column.is_uuid
                           : column.lists == 1 && holds_numbers(column);
}

double stored_number(const ParquetColumn& column, std::string_view stored) {
  double value = 0;
  if (column.scalar) {
    to_doubles({*column.scalar}, stored, {&value, 1});
    return value;
  }
  // A decimal is an integer, and a big-endian one where it is stored as bytes.
  for (std::size_t i = 0; i < stored.size(); ++i) {
    const char byte = stored[column.type == PhysicalType::kFixedBytes ? i : stored.size() - 1 - i];
    value =
        256 * value + static_cast<unsigned char>(byte) - (i == 0 && (byte & 0x80) != 0 ? 256 : 0);
  }
  return value / std::pow(10.0, *column.scale);
}

std::string uuid_text(std::string_view stored) {
  std::string text;
  for (std::size_t i = 0; i < stored.size(); ++i) {
    text += fmt::format("{}{:02x}", i >= 4 && i <= 10 && i % 2 == 0 ? "-" : "",
                        static_cast<unsigned char>(stored[i]));
  }
  return text;
}

class ParquetRecords : public Records {
 public:
  explicit ParquetRecords(const Slice& file)
      : footer_(read_parquet_footer(file)), allowance_((1U << 26U) + 4096 * file.size()) {
    std::erase_if(footer_.columns, std::not_fn(is_readable));
    if (footer_.columns.empty()) throw Error("no column holds numbers or lists of numbers");
    for (const ParquetColumn& column : footer_.columns) headings.push_back(column.heading);
    rows = footer_.rows;
  }

  bool next() override { return next_row_++ < rows; }

  TableCell cell(std::size_t number) override {
    const ParquetColumn& column = footer_.columns[number];
    // The schema tells, so a column of lists that is not needed is never unpacked.
    if (column.lists > 0) return {CellForm::kVector};
    const auto stored = stored_cell(number);
    if (!stored) return {};
    if (column.scalar) {
      return TableCell::of_number(number_as_text({*column.scalar}, *stored),
                                  column.scalar < Scalar::kFloat16);
    }
    if (column.scale)
      return TableCell::of_number(number_as_text(stored_number(column, *stored)), false);
    if (column.is_uuid) return {CellForm::kTyped, uuid_text(*stored)};
    // Pictures and sounds lie in columns of the same type as texts.
    if (stored->find('\0') != stored->npos || !is_utf8(*stored))
      return {CellForm::kUnread, "binary data"};
    return {CellForm::kTyped, std::string(*stored)};
  }

  std::optional<double> number(std::size_t number) override {
    const ParquetColumn& column = footer_.columns[number];
    if (column.lists > 0 || !holds_numbers(column)) return std::nullopt;
    const auto stored = stored_cell(number);
    return stored ? std::optional(stored_number(column, *stored)) : std::nullopt;
  }

  std::span<const double> numbers(std::span<const std::size_t> columns) override {
    constexpr std::size_t kBlockRows = 64;
    const std::size_t row = next_row_ - 1;
    if (row == 0) {
      const auto is_plain = [&](std::size_t i) {
        return footer_.columns[i].scalar && footer_.columns[i].lists == 0;
      };
      block_.resize(std::ranges::all_of(columns, is_plain) ? kBlockRows * columns.size() : 0);
    }
    if (block_.empty()) return {};
    for (std::size_t i = 0; row % kBlockRows == 0 && i < columns.size(); ++i) {
      decoded_.resize(std::min<std::size_t>(kBlockRows, footer_.rows - row));
      spend(4 * decoded_.size());
      cursors_[columns[i]].read_numbers(decoded_);
      for (std::size_t at = 0; at < decoded_.size(); ++at)
        block_[at * columns.size() + i] = decoded_[at];
    }
    return std::span(block_).subspan(row % kBlockRows * columns.size(), columns.size());
  }

  StoredNumbers vector(std::size_t number) override {
    const ParquetColumn& column = footer_.columns[number];
    const std::string_view stored = stored_cell(number).value_or("");
    if (column.scalar) return StoredNumbers{{*column.scalar}, stored};
    decoded_.clear();
    for (std::size_t at = 0; at < stored.size(); at += column.width) {
      decoded_.push_back(stored_number(column, stored.substr(at, column.width)));
    }
    return StoredNumbers::of(decoded_);
  }

  [[nodiscard]] std::optional<Scalar> number_type(std::size_t column) const override {
    return footer_.columns[column].scalar;
  }

 private:
  void rewind() override {
    next_row_ = 0;
    cursors_.clear();
    cursors_.reserve(footer_.columns.size());
    for (const ParquetColumn& column : footer_.columns) cursors_.emplace_back(column);
  }

  std::optional<std::string_view> stored_cell(std::size_t column) {
    const auto stored = cursors_[column].at(next_row_ - 1);
    spend(stored ? stored->size() + 8 : 8);
    return stored;
  }

  void spend(std::size_t bytes) {
    if (bytes > allowance_)
      throw Error("it unpacks to more than the limit of 4,096 times its size");
    allowance_ -= bytes;
  }

  ParquetFooter footer_;
  std::uint64_t allowance_;
  std::vector<ColumnCursor> cursors_;
  std::vector<double> decoded_;
  std::vector<double> block_;
  std::size_t next_row_ = 0;
};

}  // namespace

Contents read_parquet(Reading& reading) {
  ParquetRecords records(Slice::of_stream(reading.in, reading.path));
  return {read_records(records, TableUse::kRecords, reading)};
}

}  // namespace joinscope
