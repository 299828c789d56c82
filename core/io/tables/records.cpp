#include "core/io/tables/records.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/io/tables/table_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

class RecordCollector {
 public:
  RecordCollector(Records& records, TableUse use, Reading& reading)
      : records_(records),
        reading_(reading),
        sample_(sample_of(records)),
        roles_(assign_columns(sample_, use, reading)),
        whole_(roles_.vector ? records.whole_column(*roles_.vector) : std::nullopt) {
    const bool reads_vectors = use == TableUse::kRecords && !whole_;
    const std::string stage = "Reading " + reading.path.filename().string();
    const auto total = static_cast<double>(records.rows());
    if (whole_ || use == TableUse::kStoreTexts) {
      for (const auto& [column, list] : roles_.lists())
        (info_.*list).reserve(column ? records.rows() : 0);
    }
    records.rewind();
    for (std::size_t row = 0; records.next(); ++row) {
      if (row % 4096 == 0) {
        reading.progress.report(stage, total > 0 ? static_cast<double>(row) / total : 0);
        require_memory(row > 0 ? 0x1p25 : 0, "holding its rows");
      }
      if (reads_vectors) add_vector(row);
      describe_row();
    }
  }

  SetInfo info() {
    for (const auto& [column, list] : roles_.lists()) {
      if (std::ranges::all_of(info_.*list, is_utf8)) continue;
      mend_names(info_.*list, reading_);
    }
    roles_.finish(info_, reading_);
    return std::move(info_);
  }

  VectorSet set() {
    std::string& stored_type = reading_.facts.stored_type;
    // Python's own numbers.
    if (stored_type.empty()) stored_type = name_of(Scalar::kFloat64);
    return whole_ ? whole_->with_info(info()) : matrix_->finish(info());
  }

 private:
  void describe_row() {
    for (const auto& [column, list] : roles_.lists()) {
      if (column) (info_.*list).push_back(records_.text(*column));
    }
  }

  StoredNumbers vector_of_row() {
    values_.clear();
    if (roles_.vector) {
      if (const auto stored = records_.vector(*roles_.vector)) return *stored;
      parse_vector_cell(records_.text(*roles_.vector), values_);
    }
    if (const auto all = records_.numbers(roles_.dimensions); !all.empty())
      return StoredNumbers::of(all);
    for (const std::size_t column : roles_.dimensions) {
      const auto value = records_.number(column);
      if (!value) refuse_cell(sample_.title_of(column), records_.text(column), '.');
      values_.push_back(*value);
    }
    return StoredNumbers::of(values_);
  }

  void start_matrix(const StoredNumbers& first) {
    matrix_.emplace(MatrixShape{records_.rows(), first.bytes.size() / size_of(first.type.scalar)});
    const auto of_column =
        roles_.vector ? std::nullopt : records_.number_type(roles_.dimensions[0]);
    std::string& stored_type = reading_.facts.stored_type;
    const bool parsed = roles_.vector && !values_.empty();
    if (stored_type.empty())
      stored_type = parsed ? "text" : name_of(of_column.value_or(first.type.scalar));
  }

  void add_vector(std::size_t row) {
    StoredNumbers stored;
    try {
      stored = vector_of_row();
      check_dimension(stored.bytes.size() / size_of(stored.type.scalar), matrix_);
    } catch (const UsageError&) {
      throw;
    } catch (const Error& failure) {
      throw Error(fmt::format("row {}: {}", row, failure.what()));
    }
    if (!matrix_) start_matrix(stored);
    matrix_->append(stored.type, stored.bytes);
  }

  Records& records_;
  Reading& reading_;
  TableSample sample_;
  ColumnRoles roles_;
  std::optional<VectorSet> whole_;
  std::optional<MatrixBuilder> matrix_;
  std::vector<double> values_;
  SetInfo info_;
};

}  // namespace

TableSample sample_of(Records& records) {
  TableSample sample{records.headings()};
  sample.width = sample.headings.size();
  for (std::string& heading : sample.headings) heading = to_utf8(heading);
  records.rewind();
  std::size_t bytes = 0;
  while (sample.rows.size() < 300 && bytes < (1U << 25U) && records.next()) {
    TextRow& row = sample.rows.emplace_back();
    for (std::size_t column = 0; column < sample.width; ++column) {
      bytes += row.emplace_back(records.text(column)).size() + sizeof(std::string);
    }
  }
  if (sample.rows.empty()) throw Error("it is empty: it holds no vectors");
  return sample;
}

VectorSet read_records(Records& records, Reading& reading) {
  return RecordCollector(records, TableUse::kRecords, reading).set();
}

SetInfo describe_records(Records& records, Reading& reading) {
  return RecordCollector(records, TableUse::kStoreTexts, reading).info();
}

}  // namespace joinscope
