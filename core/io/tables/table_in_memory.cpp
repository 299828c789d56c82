#include <cmath>
#include <variant>

#include "core/api/tables.hpp"
#include "core/io/account.hpp"
#include "core/io/tables/records.hpp"

namespace joinscope {
namespace {

/// Of the numbers from `begin` up to `end`.
StoredNumbers numbers_between(const ArrayInMemory& array, std::size_t begin, std::size_t end) {
  const std::optional<Scalar> scalar = scalar_named(array.number_type);
  if (!scalar) throw Error("numbers of type " + std::string(array.number_type) + " are not read");
  const std::size_t width = size_of(*scalar);
  return {{*scalar},
          {reinterpret_cast<const char*>(array.numbers) + begin * width, (end - begin) * width}};
}

class RecordsInMemory : public Records {
 public:
  RecordsInMemory(const TableInMemory& table, const Reading& reading)
      : table_(table), reading_(reading) {
    rows = table.rows;
    for (const ColumnInMemory& column : table.columns) headings.push_back(column.name);
  }

  bool next() override {
    row_ = next_row_++;
    return row_ < rows;
  }

  TableCell cell(std::size_t column) override {
    return std::visit([&](const auto& cells) { return cell_in(cells); },
                      table_.columns[column].cells);
  }

  std::optional<double> number(std::size_t column) override {
    const auto* array = as<ArrayInMemory>(column);
    if (array == nullptr) return std::nullopt;
    const StoredNumbers stored = numbers_between(*array, row_, row_ + 1);
    double value = 0;
    to_doubles(stored.type, stored.bytes, {&value, 1});
    return std::isnan(value) ? std::nullopt : std::optional(value);
  }

  [[nodiscard]] std::optional<Scalar> number_type(std::size_t column) const override {
    const auto* array = as<ArrayInMemory>(column);
    return array != nullptr ? scalar_named(array->number_type) : std::nullopt;
  }

  StoredNumbers vector(std::size_t column) override {
    const auto& lists = std::get<ListsInMemory>(table_.columns[column].cells);
    return numbers_between(lists.numbers, lists.offsets[row_], lists.offsets[row_ + 1]);
  }

  std::optional<Matrix> whole_column(std::size_t column) override {
    const auto* lists = as<ListsInMemory>(column);
    if (lists == nullptr || reading_.options.skips_empty()) return std::nullopt;
    ArrayInMemory matrix = lists->numbers;
    matrix.rows = rows;
    matrix.dimension = lists->offsets[1];
    for (std::size_t row = 0; row <= rows; ++row) {
      if (matrix.dimension == 0 || lists->offsets[row] != row * matrix.dimension)
        return std::nullopt;
    }
    reading_.facts.stored_type = matrix.number_type;
    return static_cast<const Matrix&>(set_of_array(matrix, reading_.progress));
  }

 protected:
  void rewind() override { next_row_ = 0; }

 private:
  template <class Cells>
  [[nodiscard]] const Cells* as(std::size_t column) const {
    return std::get_if<Cells>(&table_.columns[column].cells);
  }

  [[nodiscard]] TableCell cell_in(const ArrayInMemory& array) const {
    const StoredNumbers stored = numbers_between(array, row_, row_ + 1);
    return TableCell::of_number(number_as_text(stored.type, stored.bytes),
                                stored.type.scalar < Scalar::kFloat16);
  }
  static TableCell cell_in(const ListsInMemory& /*lists*/) { return {CellForm::kVector}; }
  [[nodiscard]] TableCell cell_in(const BlobSizes& blobs) const {
    return blobs.bytes[row_] == 0 ? TableCell::no_number() : TableCell::of_bytes(blobs.bytes[row_]);
  }
  [[nodiscard]] TableCell cell_in(const SideColumn& cells) const {
    const bool is_number = cells.type == ColumnType::kInteger || cells.type == ColumnType::kReal;
    if (cells.missing(row_)) return is_number ? TableCell() : TableCell::no_number();
    return {CellForm::kTyped, std::string(cells.text(row_)), cells.type};
  }

  const TableInMemory& table_;
  const Reading& reading_;
  std::size_t row_ = 0;
  std::size_t next_row_ = 0;
};

}  // namespace

LoadedSet set_of_table(const TableInMemory& table, const SetSource& source,
                       const Progress& progress) {
  ByteReader nothing = ByteReader::of({});
  FileFacts facts;
  facts.understood.format = "parquet";
  Reading reading{nothing, facts, main_file_of(source).options, table.title, {}, progress};
  VectorSet set = naming(table.title, [&] {
    RecordsInMemory records(table, reading);
    VectorSet read = [&] {
      try {
        return read_records(records, TableUse::kRecords, reading);
      } catch (const UsageError&) {
        throw;
      } catch (const Error& failure) {
        refuse_with_account(failure, facts);
      }
    }();
    settle_account(read, !(source.options.vector_column + source.options.keep_columns).empty(),
                   reading);
    return read;
  });
  SetInfo info = set.take_info();
  info.title = table.title;
  info.left_out = facts.left_out;
  return with_other_files({share(set.with_info(std::move(info))), nullptr, facts}, source,
                          progress);
}

}  // namespace joinscope
