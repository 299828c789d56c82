#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>

#include "core/io/bytes/text.hpp"
#include "core/io/bytes/times.hpp"
#include "core/io/parquet/column_cursor.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/tables/blobs.hpp"

namespace joinscope {
namespace {

/// A decimal is an integer, and a big-endian one where it is stored as bytes.
std::string decimal_text(const ParquetColumn& column, std::string_view stored) {
  std::string bytes(stored.substr(0, 64));
  if (column.type < PhysicalType::kBytes) std::ranges::reverse(bytes);
  const bool negative = !bytes.empty() && (bytes.front() & 0x80) != 0;
  const auto scale = static_cast<std::size_t>(*column.scale);
  // The lowest digit comes first.
  std::string text(scale + 1, '0');
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    unsigned carry = static_cast<unsigned char>(negative ? ~bytes[at] : bytes[at]);
    if (negative && at + 1 == bytes.size()) ++carry;
    for (std::size_t place = 0; place < text.size() || carry > 0; ++place, carry /= 10) {
      if (place == text.size()) text += '0';
      carry += 256U * (text[place] - '0');
      text[place] = static_cast<char>('0' + carry % 10);
    }
  }
  if (scale > 0) text.insert(scale, ".");
  if (negative) text += '-';
  return {text.rbegin(), text.rend()};
}

std::string uuid_text(std::string_view stored) {
  std::string text;
  for (std::size_t i = 0; i < stored.size(); ++i) {
    text += fmt::format("{}{:02x}", i >= 4 && i <= 10 && i % 2 == 0 ? "-" : "",
                        static_cast<unsigned char>(stored[i]));
  }
  return text;
}

std::string time_text(const ParquetColumn& column, std::string_view stored) {
  std::int64_t count = 0;
  std::int32_t last_word = 0;
  std::memcpy(&last_word, &stored[stored.size() - 4], 4);
  if (stored.size() >= 8) std::memcpy(&count, stored.data(), 8);
  if (stored.size() == 4) count = last_word;
  if (column.time == ParquetTime::kDuration) return duration_text(count, column.time_unit);
  const std::string text = timestamp_text(count, column.time_unit);
  const std::string clock = text.substr(std::min(text.size(), 10UL));
  // Spark's old timestamps are the nanoseconds of a day, and then its Julian number.
  if (column.type == PhysicalType::kInt96)
    return timestamp_text(last_word - 2'440'588L, "D") + clock;
  if (column.time == ParquetTime::kClock) return std::string(trimmed(clock));
  return column.time == ParquetTime::kUtc ? text + "+00:00" : text;
}

TableCell parquet_value(const ParquetColumn& column, std::string_view stored) {
  if (column.type == PhysicalType::kBool)
    return {CellForm::kTyped, stored[0] != 0 ? "true" : "false", ColumnType::kBool};
  if (column.scalar) {
    return TableCell::of_number(number_as_text({*column.scalar}, stored),
                                column.scalar < Scalar::kFloat16);
  }
  if (column.scale) {
    std::string digits = decimal_text(column, stored);
    const bool is_integer = type_of_text(digits) == ColumnType::kInteger;
    return TableCell::of_number(std::move(digits), is_integer);
  }
  if (column.time != ParquetTime::kNone) return TableCell::of_text(time_text(column, stored));
  if (column.is_uuid) return {CellForm::kTyped, uuid_text(stored)};
  // Pictures and sounds lie in columns of the same type as texts.
  if (!column.is_text && (stored.find('\0') != stored.npos || !is_utf8(stored)))
    return TableCell::of_bytes(stored.size());
  return {CellForm::kTyped, std::string(stored)};
}

class ParquetRecords : public Records {
 public:
  ParquetRecords(const Slice& file, const Reading& reading)
      : reading_(reading),
        footer_(read_parquet_footer(file)),
        allowance_((1U << 26U) + 4096 * file.size()) {
    rows = footer_.rows;
    for (const ParquetColumn& column : footer_.columns) {
      if (column.is_index) index_columns.push_back(headings.size());
      if (column.is_binary()) sample_blobs(column, headings.size());
      headings.push_back(column.heading);
    }
    const std::optional<RangeIndex>& range = footer_.range;
    if (!range || (range->start == 0 && range->step == 1 && !reading.is_shard)) return;
    index_columns.push_back(headings.size());
    headings.push_back(range->name);
  }

  bool next() override { return next_row_++ < rows; }

  TableCell cell(std::size_t place) override {
    if (place == footer_.columns.size()) return range_cell();
    const ParquetColumn& column = footer_.columns[place];
    // The schema tells, so a column of lists that is not needed is never unpacked.
    if (column.holds_vectors()) return {CellForm::kVector};
    const auto stored = stored_cell(place);
    if (!stored) return column.scalar || column.scale ? TableCell() : TableCell::no_number();
    if (column.lists > 0) return list_cell(place, *stored);
    return blobs_.contains(place) ? TableCell{CellForm::kVector} : parquet_value(column, *stored);
  }

  std::optional<double> number(std::size_t place) override {
    const auto stored = number_type(place) ? stored_cell(place) : std::nullopt;
    if (!stored) return std::nullopt;
    double value = 0;
    to_doubles({*number_type(place)}, *stored, {&value, 1});
    return value;
  }

  std::span<const double> numbers(std::span<const std::size_t> columns) override {
    constexpr std::size_t kBlockRows = 64;
    const std::size_t row = next_row_ - 1;
    if (row == 0) {
      const auto is_plain = [&](std::size_t place) { return number_type(place).has_value(); };
      block_.resize(std::ranges::all_of(columns, is_plain) ? kBlockRows * columns.size() : 0);
      // A column that is also a name is read through its first cursor.
      for (const std::size_t place : columns.first(block_.empty() ? 0 : columns.size()))
        block_cursors_.emplace_back(footer_.columns[place]);
    }
    if (block_.empty()) return {};
    for (std::size_t i = 0; row % kBlockRows == 0 && i < columns.size(); ++i) {
      decoded_.resize(std::min(kBlockRows, rows - row));
      spend(4 * decoded_.size());
      block_cursors_[i].read_numbers(decoded_);
      for (std::size_t at = 0; at < decoded_.size(); ++at)
        block_[at * columns.size() + i] = decoded_[at];
    }
    return std::span(block_).subspan(row % kBlockRows * columns.size(), columns.size());
  }

  StoredNumbers vector(std::size_t place) override {
    const ParquetColumn& column = footer_.columns[place];
    const std::string_view stored = stored_cell(place).value_or("");
    if (column.lists == 0) return blobs_.at(place).vector(stored, reading_);
    // A missing element is all ones, which is NaN in every float type.
    if (column.scalar < Scalar::kFloat16 && !cursors_[place].holes().empty())
      throw Error("its vector has an empty element");
    if (column.scalar) return {{*column.scalar}, stored};
    decoded_.clear();
    for (std::size_t at = 0; at < stored.size(); at += column.width)
      decoded_.push_back(*parse_number(decimal_text(column, stored.substr(at, column.width)), '.'));
    return StoredNumbers::of(decoded_);
  }

  [[nodiscard]] std::optional<Scalar> number_type(std::size_t place) const override {
    const bool is_single = place < footer_.columns.size() && footer_.columns[place].lists == 0;
    return is_single ? footer_.columns[place].scalar : std::nullopt;
  }

 private:
  void rewind() override {
    next_row_ = 0;
    cursors_.clear();
    for (const ParquetColumn& column : footer_.columns) cursors_.emplace_back(column);
  }

  void sample_blobs(const ParquetColumn& column, std::size_t place) {
    BlobColumn blobs;
    ColumnCursor cursor(column);
    for (std::size_t row = 0; row < std::min(rows, 300UL); ++row) {
      const auto stored = cursor.at(row);
      spend(stored ? stored->size() : 0);
      if (stored) blobs.sample(*stored);
    }
    const bool is_named =
        column.heading == reading_.options.vector_column || hints_at_vectors(column.heading);
    if (is_named ? blobs.may_hold_vectors() : blobs.surely_holds_vectors())
      blobs_.emplace(place, std::move(blobs));
  }

  [[nodiscard]] TableCell range_cell() const {
    const std::uint64_t id = footer_.range->start + footer_.range->step * (next_row_ - 1);
    return TableCell::of_number(std::to_string(static_cast<std::int64_t>(id)), true);
  }

  TableCell list_cell(std::size_t place, std::string_view stored) {
    const ParquetColumn& column = footer_.columns[place];
    std::string json = "[";
    for (std::size_t element = 0; !stored.empty(); ++element) {
      const std::string_view bytes =
          column.width > 0 ? take_bytes(stored, column.width) : take_counted(stored);
      const bool is_hole = std::ranges::binary_search(cursors_[place].holes(), element);
      TableCell value = is_hole ? TableCell() : parquet_value(column, bytes);
      if (value.form == CellForm::kUnread) return value;
      json.append(element > 0 ? "," : "")
          .append(value.form == CellForm::kMissing ? "null" : json_value(value.text, value.type));
    }
    return {CellForm::kTyped, json + "]", ColumnType::kList};
  }

  std::optional<std::string_view> stored_cell(std::size_t place) {
    const auto stored = cursors_[place].at(next_row_ - 1);
    spend(stored ? stored->size() + 8 : 8);
    return stored;
  }

  void spend(std::size_t bytes) {
    if (bytes > allowance_)
      throw Error("it unpacks to more than the limit of 4,096 times its size");
    allowance_ -= bytes;
  }

  const Reading& reading_;
  ParquetFooter footer_;
  std::uint64_t allowance_;
  std::deque<ColumnCursor> cursors_;
  std::deque<ColumnCursor> block_cursors_;
  /// The binary columns that hold vectors.
  std::map<std::size_t, BlobColumn> blobs_;
  std::vector<double> decoded_;
  std::vector<double> block_;
  std::size_t next_row_ = 0;
};

}  // namespace

Contents read_parquet(Reading& reading) {
  ParquetRecords records(Slice::of_stream(reading.in, reading.path), reading);
  return {read_records(records, TableUse::kRecords, reading)};
}

Columns read_parquet_columns(Reading& reading) {
  ParquetRecords records(Slice::of_stream(reading.in, reading.path), reading);
  return read_columns(records, TableUse::kSideFile, reading);
}

}  // namespace joinscope
