#include "core/io/postgres/read_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/io/postgres/tables.hpp"
#include "core/io/tables/records.hpp"

namespace joinscope::postgres {
namespace {

std::string select_all(const Table& table) {
  std::vector<std::string> columns(table.columns.size());
  std::ranges::transform(table.columns, columns.begin(), &Column::selected);
  // With the table's name, so that it is not the key's text that is sorted.
  std::vector<std::string> order = table.primary_key;
  for (std::string& name : order) name = "t." + quoted_identifier(name);
  return fmt::format("SELECT {} FROM {} t{}{}", fmt::join(columns, ", "), table.sql_name,
                     order.empty() ? "" : " ORDER BY ", fmt::join(order, ", "));
}

TableCell typed_cell(const std::string& type, std::string text) {
  const auto is_any = [&](std::initializer_list<std::string_view> types) {
    return std::ranges::count(types, type) > 0;
  };
  if (is_any({"int2", "int4", "int8"})) return TableCell::of_number(std::move(text), true);
  if (is_any({"float4", "float8", "numeric"})) {
    if (text.ends_with("Infinity")) text = text.starts_with('-') ? "-inf" : "inf";
    return text == "NaN" ? TableCell() : TableCell::of_number(std::move(text), false);
  }
  if (type == "bool") return {CellForm::kTyped, std::move(text), ColumnType::kBool};
  if (type == "interval") return {CellForm::kTyped, "PT" + text + "S", ColumnType::kDuration};
  if (type == "bytea") return TableCell::of_bytes(std::stoul(text));
  if (type.starts_with('_')) return {CellForm::kTyped, std::move(text), ColumnType::kList};
  if (is_any({"date", "timestamp", "timestamptz"})) return TableCell::of_text(std::move(text));
  return {CellForm::kTyped, std::move(text), ColumnType::kText};
}

class TableRecords : public Records {
 public:
  TableRecords(Connection& connection, const Table& table)
      : columns_(table.columns), cursor_(connection, select_all(table)) {
    for (const Column& column : columns_) headings.push_back(column.name);
  }

  void rewind() override { cursor_.rewind(); }
  bool next() override { return cursor_.next(); }

  TableCell cell(std::size_t column) override {
    const auto place = static_cast<int>(column);
    if (cursor_.rows().is_null(cursor_.row(), place)) return {};
    if (columns_[column].holds_vectors()) return {CellForm::kVector};
    return typed_cell(columns_[column].type, cursor_.rows().text(cursor_.row(), place));
  }

  StoredNumbers vector(std::size_t column) override {
    cursor_.rows().read_numbers(cursor_.row(), static_cast<int>(column), numbers_);
    if (columns_[column].type == "_float8") return StoredNumbers::of(numbers_);
    floats_.assign(numbers_.begin(), numbers_.end());
    return {{Scalar::kFloat32},
            {reinterpret_cast<const char*>(floats_.data()), floats_.size() * sizeof(float)}};
  }

 private:
  std::vector<Column> columns_;
  Cursor cursor_;
  std::vector<double> numbers_;
  std::vector<float> floats_;
};

/// The metric that the table is searched by, where its indexes agree on one.
void take_metric(const Table& table, FileFacts& facts) {
  const std::vector<VectorIndex> indexes = table.indexes_on(facts.understood.vector_column);
  const auto agrees = [&](const VectorIndex& index) { return index.metric == indexes[0].metric; };
  if (indexes.empty() || !std::ranges::all_of(indexes, agrees)) return;
  facts.metric = indexes[0].metric;
  if (!facts.metric) facts.other_metric = indexes[0].operator_class;
}

}  // namespace

Contents read_table(Reading& reading) {
  reading.facts.understood.format = "postgresql";
  Connection connection(reading.path.string(), reading.progress);
  const Table table = choose_table(connection, reading);
  reading.path = reading.facts.understood.collection;
  if (table.columns.empty()) refuse_empty();
  TableRecords records(connection, table);
  VectorSet set = naming("table " + reading.facts.understood.collection,
                         [&] { return read_records(records, TableUse::kRecords, reading); });
  take_metric(table, reading.facts);
  if (table.primary_key.empty()) {
    reading.facts.warnings.emplace_back(
        "it has no primary key, so its rows may be numbered otherwise when it is read again");
  }
  return {std::move(set)};
}

}  // namespace joinscope::postgres
