#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/api/texts.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/io/tables/blobs.hpp"
#include "core/io/tables/column_builder.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMaxSideColumns = 10'000;

[[noreturn]] void refuse_cell(const std::string& title, std::string_view cell, char decimal) {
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

class TableBuilder {
 public:
  TableBuilder(Records& records, TableUse use, Reading& reading)
      : records_(records),
        reading_(reading),
        sample_(records.sample()),
        roles_(assign_columns(sample_, use, reading)),
        whole_(roles_.vector ? records.whole_column(*roles_.vector) : std::nullopt),
        reads_vectors_(has_vectors(use) && !whole_ && !roles_.of_texts) {
    for (const auto& list : {roles_.dimensions, roles_.blank}) {
      for (const std::size_t column : list) is_spent_[column] = true;
    }
    if (roles_.vector) is_spent_[*roles_.vector] = true;
    if (roles_.vector) sample_base64(*roles_.vector);
    const std::string stage = "Reading " + reading.path.filename().string();
    for (; row_ < reading.most_rows && records.next(); ++row_) {
      // A reader of text reports its way through the file.
      if (row_ % 4096 == 0 && records.line == 0) {
        const auto total = static_cast<double>(records.rows);
        reading.progress.report(stage, total > 0 ? static_cast<double>(row_) / total : 0);
      }
      add_row();
    }
    if (row_ == 0) refuse_empty();
  }

  Columns columns() {
    Columns all;
    for (auto& [source, column] : side_)
      column.finish(all, roles_.name_is_index && source == roles_.name, reading_);
    return all;
  }

  VectorSet set() {
    if (roles_.of_texts) return texts();
    if (!whole_ && !matrix_) throw Error("none of its rows has a vector");
    // Python's own numbers.
    note_stored_type(name_of(Scalar::kFloat64));
    for (const auto& [source, column] : side_) {
      if (std::ranges::count(roles_.skipped, source) == 0) column.note_likeness(reading_);
    }
    if (whole_) return {*whole_, {.columns = columns()}};
    return {matrix_->finish(), {.columns = columns(), .status = matrix_->status()}};
  }

 private:
  VectorSet texts() {
    VectorSet all = as_texts(columns(), reading_.options.text_columns);
    SetInfo info = all.take_info();
    for (const std::size_t column : roles_.skipped) {
      if (info.text.columns.size() > 1) std::erase(info.text.columns, sample_.title_of(column));
    }
    reading_.facts.stored_type = "text";
    reading_.facts.understood.text_columns = fmt::to_string(fmt::join(info.text.columns, ","));
    return all.with_info(std::move(info));
  }

  void note_stored_type(std::string_view type) {
    if (reading_.facts.stored_type.empty()) reading_.facts.stored_type = type;
  }

  void start_column(std::size_t source) {
    std::vector<ColumnRole> roles = roles_.roles_of(source);
    if (roles.empty() && source < is_spent_.size() && is_spent_[source]) return;
    std::string name = to_utf8(records_.headings[source]);
    if (name.empty()) {
      name = roles_.name_is_index && source == roles_.name ? "index"
             : roles.empty()                               ? fmt::format("column_{}", source)
                                                           : name_of(roles.front());
    }
    if (roles.empty() && side_.size() >= kMaxSideColumns)
      return reading_.leave_out(name, "a set has at most 10,000 columns beside its vectors");
    // The paths of images become absolute, and a name stays as it was written.
    const bool has_twin = roles.size() > 1 && std::erase(roles, ColumnRole::kImage) > 0;
    side_.emplace_back(source, ColumnBuilder(source, name, roles, sample_.decimal, row_));
    if (has_twin) {
      side_.emplace_back(source, ColumnBuilder(source, "image", {ColumnRole::kImage}, '.', row_));
    }
  }

  /// Empty where all of them are missing.
  std::span<const double> coordinates() {
    if (const auto type = records_.number_type(roles_.dimensions.front()))
      note_stored_type(name_of(*type));
    if (const auto all = records_.numbers(roles_.dimensions); !all.empty()) return all;
    const auto is_missing = [&](std::size_t column) {
      return is_missing_word(records_.cell(column).text);
    };
    for (const std::size_t column : roles_.dimensions) {
      std::optional<double> value = records_.number(column);
      if (!value) value = parse_number(records_.cell(column).text, sample_.decimal);
      if (!value && std::ranges::all_of(roles_.dimensions, is_missing)) return {};
      if (!value)
        refuse_cell(sample_.title_of(column), records_.cell(column).text, sample_.decimal);
      values_.push_back(*value);
    }
    return values_;
  }

  StoredNumbers vector_of_row() {
    values_.clear();
    if (!roles_.vector) return StoredNumbers::of(coordinates());
    const TableCell cell = records_.cell(*roles_.vector);
    if (cell.form == CellForm::kVector) return records_.vector(*roles_.vector);
    if (cell.form == CellForm::kUnread) throw Error("in place of its vector it has " + cell.text);
    if (is_missing_word(cell.text) || cell.text == "nan" || cell.text == "NaN") return {};
    if (base64_) {
      decoded_ = decoded_base64(cell.text);
      if (decoded_.empty()) throw Error("its vector is no base64, unlike those of the first rows");
      return base64_->vector(decoded_, reading_);
    }
    note_stored_type("text");
    parse_vector_cell(cell.text, values_);
    return StoredNumbers::of(values_);
  }

  void sample_base64(std::size_t column) {
    BlobColumn blobs;
    for (const TextRow& row : sample_.rows) {
      if (kind_of_cell(row[column]) <= CellKind::kNumber) continue;
      const std::string bytes = decoded_base64(row[column]);
      if (!bytes.empty()) blobs.sample(bytes);
    }
    if (blobs.may_hold_vectors()) base64_ = std::move(blobs);
  }

  StoredNumbers checked_vector() {
    records_.check_row(roles_);
    if (!reads_vectors_) return {};
    const StoredNumbers numbers = vector_of_row();
    if (numbers.size() == 0 && !reading_.options.skips_empty())
      throw Error(std::string("its vector is empty") + kSkipEmptyAdvice);
    if (matrix_ && numbers.size() != 0 && numbers.size() != matrix_->dimension()) {
      throw Error(fmt::format("its vector has {} dimensions, and those before it have {}",
                              numbers.size(), matrix_->dimension()));
    }
    return numbers;
  }

  void add_empty_rows(std::size_t until) {
    while (matrix_ && matrix_->rows() < until)
      matrix_->append(std::vector<float>(matrix_->dimension(), NAN));
  }

  void add_vector(const StoredNumbers& numbers) {
    if (numbers.size() == 0) return add_empty_rows(row_ + 1);
    if (!matrix_) {
      matrix_.emplace(MatrixShape{records_.rows, numbers.size()}, reading_.options.skips_empty());
      note_stored_type(name_of(numbers.type.scalar));
      add_empty_rows(row_);
    }
    // The matrix names the row itself.
    naming([&] { return records_.line > 0 ? fmt::format("line {}", records_.line) : ""; },
           [&] { matrix_->append(numbers.type, numbers.bytes); });
  }

  void add_row() {
    const auto place = [&] {
      return records_.line > 0 ? fmt::format("row {} (line {})", row_, records_.line)
                               : fmt::format("row {}", row_);
    };
    const StoredNumbers numbers = naming(place, [&] { return checked_vector(); });
    if (reads_vectors_) add_vector(numbers);
    while (started_ < records_.headings.size()) start_column(started_++);
    std::size_t held = 0;
    for (auto& [source, column] : side_) {
      column.add(records_);
      held += column.held_bytes();
    }
    if (held < next_check_) return;
    // A column that grows moves to a place of twice the size.
    require_memory(0x1p24 + static_cast<double>(held), "holding its rows");
    next_check_ = held + (1U << 24U);
  }

  Records& records_;
  Reading& reading_;
  TableSample sample_;
  ColumnRoles roles_;
  std::optional<Matrix> whole_;
  bool reads_vectors_;
  /// The columns that make up the vectors, or are blank.
  std::vector<bool> is_spent_ = std::vector<bool>(sample_.width);
  std::size_t started_ = 0;
  std::vector<std::pair<std::size_t, ColumnBuilder>> side_;
  std::optional<MatrixBuilder> matrix_;
  std::vector<double> values_;
  std::optional<BlobColumn> base64_;
  std::string decoded_;
  std::size_t row_ = 0;
  std::size_t next_check_ = 1U << 24U;
};

}  // namespace

VectorSet read_records(Records& records, TableUse use, Reading& reading) {
  if (reading.take_records) {
    reading.take_records(records);
    return {1, Buffer<float>(1, 0.0F)};
  }
  return TableBuilder(records, use, reading).set();
}

Columns read_columns(Records& records, TableUse use, Reading& reading) {
  return TableBuilder(records, use, reading).columns();
}

}  // namespace joinscope
