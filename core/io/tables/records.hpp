#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "core/io/bytes/number_type.hpp"
#include "core/io/tables/columns.hpp"

/// Every format that has columns hands its rows to one builder, which accounts for each column.
namespace joinscope {

struct StoredNumbers {
  NumberType type;
  std::span<const char> bytes;

  static StoredNumbers of(std::span<const double> values) {
    return {{Scalar::kFloat64},
            {reinterpret_cast<const char*>(values.data()), values.size_bytes()}};
  }
  [[nodiscard]] std::size_t size() const { return bytes.size() / size_of(type.scalar); }
};

enum class CellForm : std::uint8_t {
  kMissing,
  /// Only its spelling tells its type, as in CSV.
  kSpelled,
  kTyped,
  /// Records::vector() has its numbers.
  kVector,
  /// It cannot be read, and its text says what it is.
  kUnread,
};

struct TableCell {
  CellForm form = CellForm::kMissing;
  std::string text;
  ColumnType type = ColumnType::kText;
  /// Of binary data.
  std::size_t bytes = 0;

  static TableCell spelled(std::string_view text);
  /// A missing value of a column that cannot be a dimension.
  static TableCell no_number() { return {.type = ColumnType::kList}; }
  static TableCell of_bytes(std::size_t size) {
    return {.form = CellForm::kUnread, .text = "binary data", .bytes = size};
  }
  /// NaN is a missing value.
  static TableCell of_number(std::string digits, bool is_integer);
  /// A string, in a format that also writes its dates as strings.
  static TableCell of_text(std::string text);
};

/// The rows of a table, one after the other. Only the cells that are asked for are decoded.
class Records {
 public:
  virtual ~Records() = default;

  /// The first rows as text. Call it before next().
  virtual TableSample sample();
  virtual bool next() = 0;
  /// Throws Error if the row does not fit the table.
  virtual void check_row(const ColumnRoles& /*roles*/) const {}

  virtual TableCell cell(std::size_t column) = 0;
  /// Of a cell that is stored as a number, where that is quicker than reading its text.
  virtual std::optional<double> number(std::size_t /*column*/) { return std::nullopt; }
  /// The numbers of many columns at once, where that is quicker still. Empty where it is not.
  virtual std::span<const double> numbers(std::span<const std::size_t> /*columns*/) { return {}; }
  /// How a column of single numbers stores them, where all do so alike.
  [[nodiscard]] virtual std::optional<Scalar> number_type(std::size_t /*column*/) const {
    return std::nullopt;
  }
  /// Of a cell of the form kVector. It is valid until the next call.
  virtual StoredNumbers vector(std::size_t /*column*/) { return {}; }
  /// All vectors of a column, where they lie in memory as a matrix already.
  virtual std::optional<Matrix> whole_column(std::size_t /*column*/) { return std::nullopt; }

  /// It grows where a later row has a further field.
  TextRow headings;
  /// Those that pandas keeps as its index.
  std::vector<std::size_t> index_columns;
  /// Both are 0 where unknown: the count of rows, and the line on which this row starts.
  std::size_t rows = 0;
  std::size_t line = 0;

 protected:
  /// Goes back to before the first row.
  virtual void rewind() {}
};

/// Rows that were split from text.
class TextRecords : public Records {
 public:
  /// `read` fills in the next row's cells and line, or returns false.
  TextRecords(TableSample sample, std::function<bool(CellTexts&, std::size_t&)> read);

  TableSample sample() override { return sample_; }
  bool next() override { return read_(cells_, line); }
  void check_row(const ColumnRoles& roles) const override;
  TableCell cell(std::size_t column) override { return TableCell::spelled(cells_[column]); }
  std::optional<double> number(std::size_t column) override {
    return parse_number(cells_[column], sample_.decimal);
  }

 private:
  TableSample sample_;
  std::function<bool(CellTexts&, std::size_t&)> read_;
  CellTexts cells_;
};

/// The vectors with all other columns. Throws an Error that names the row, the line and the cause.
VectorSet read_records(Records& records, TableUse use, Reading& reading);

/// The columns alone, where the vectors lie elsewhere.
Columns read_columns(Records& records, TableUse use, Reading& reading);

}  // namespace joinscope
