#include "core/io/write/whole_rows.hpp"

#include <fmt/format.h>

#include <set>

#include "core/io/formats.hpp"
#include "core/io/parquet/file_writer.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/tables/column_builder.hpp"
#include "core/io/tables/table_layout.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/support/file_kinds.hpp"

namespace joinscope {
namespace {

bool is_unchanged(const TableFile& table) {
  std::error_code ignored;
  return std::filesystem::file_size(table.path, ignored) == table.size &&
         std::filesystem::last_write_time(table.path, ignored) == table.changed;
}

/// A cell as ColumnType spells it.
struct TypedCell {
  std::optional<std::string> text;
  ColumnType type = ColumnType::kText;
  /// Set for a vector.
  std::optional<FieldType> list;
};

/// Reads a table's file again, as often as it takes.
class TableCopier {
 public:
  TableCopier(const TableFile& table, const RowMask& rows, const Progress& progress)
      : table_(table), rows_(rows), progress_(progress) {}

  void copy_parquet(const std::filesystem::path& path) {
    OutputFile file(path);
    ByteReader in = open_unpacked(table_.path, progress_.silent());
    copy_parquet_rows(Slice::of_stream(in, table_.path), rows_, file, progress_);
    file.commit();
  }

  /// For a format with a row on each line.
  void copy_lines(const std::filesystem::path& path) {
    std::vector<std::size_t> wanted;
    each_row([&](Records& records, bool is_kept) {
      if (is_kept) wanted.push_back(records.line);
    });
    OutputFile file(path);
    with_reading([&](Reading& reading) {
      LineReader lines(reading);
      while (const auto line = lines.next()) {
        if (std::ranges::binary_search(wanted, lines.number()))
          file.write(std::string(*line) + '\n');
      }
    });
    file.commit();
  }

  RowsWritten convert(const std::filesystem::path& path) {
    const std::vector<Field> fields = find_fields();
    const char own = table_.understood.format == "csv" ? *chosen_delimiter(table_.understood) : ',';
    RecordWriter writer(path, fields, own);
    each_row([&](Records& records, bool is_kept) {
      for (std::size_t column = 0; is_kept && column < fields.size(); ++column) {
        const TableCell cell =
            column < records.headings.size() ? records.cell(column) : TableCell();
        const bool as_written = cell.form == CellForm::kSpelled &&
                                (writer.is_delimited() || fields[column].type == FieldType::kText);
        writer.add_cell(as_written ? cell.text : typed(records, column, cell).text);
      }
    });
    writer.commit();
    RowsWritten written{writer.formulas()};
    for (const std::size_t column : unread_)
      written.warnings.push_back(fmt::format(
          "column {} holds values that cannot be written in this format, and they are left empty",
          fields[column].name));
    return written;
  }

 private:
  void with_reading(const std::function<void(Reading&)>& use) {
    ByteReader in = open_unpacked(table_.path, progress_);
    FileFacts facts;
    Reading reading{in, facts, table_.given, table_.path, {}, progress_};
    use(reading);
  }

  void each_row(const std::function<void(Records&, bool is_kept)>& take) {
    with_reading([&](Reading& reading) {
      reading.take_records = [&](Records& records) {
        decimal_ = records.sample().decimal;
        for (std::size_t row = 0; row < rows_.size() && records.next(); ++row) {
          progress_.check();
          take(records, rows_[row]);
        }
        headings_ = records.headings;
      };
      read_file(reading);
    });
  }

  TypedCell typed(Records& records, std::size_t column, const TableCell& cell) {
    if (cell.form == CellForm::kUnread) unread_.insert(column);
    if (cell.form == CellForm::kUnread || cell.form == CellForm::kMissing) return {};
    if (cell.form == CellForm::kVector) {
      const StoredNumbers numbers = records.vector(column);
      if (numbers.size() == 0) return {};
      const Scalar scalar = numbers.type.scalar;
      return {list_text(numbers), ColumnType::kList,
              scalar < Scalar::kFloat16   ? FieldType::kIntegers
              : scalar < Scalar::kFloat64 ? FieldType::kFloats
                                          : FieldType::kDoubles};
    }
    if (cell.form == CellForm::kTyped) return {to_utf8(cell.text), cell.type};
    values_.clear();
    if (cell.text.starts_with('[') && cell.text.ends_with(']') &&
        !parse_vector(cell.text, values_) && !values_.empty())
      return {list_text(StoredNumbers::of(values_)), ColumnType::kList, FieldType::kDoubles};
    std::optional<std::string> text = respelled(cell.text, decimal_);
    const ColumnType type = type_of_text(text.value_or(""));
    return {std::move(text), type};
  }

  /// From all rows, so that the types do not depend on which are dropped.
  std::vector<Field> find_fields() {
    std::vector<FieldTyper> typers;
    each_row([&](Records& records, bool /*is_kept*/) {
      typers.resize(records.headings.size());
      for (std::size_t column = 0; column < typers.size(); ++column) {
        const TypedCell cell = typed(records, column, records.cell(column));
        if (cell.list) typers[column].see(*cell.list);
        if (!cell.list && cell.text) typers[column].see(*cell.text, cell.type);
      }
    });
    std::vector<Field> fields;
    for (std::size_t column = 0; column < typers.size(); ++column) {
      const bool has_name = !headings_[column].empty() || table_.understood.header == "yes";
      fields.emplace_back(has_name ? to_utf8(headings_[column]) : fmt::format("column_{}", column),
                          typers[column].type());
    }
    return fields;
  }

  const TableFile& table_;
  const RowMask& rows_;
  const Progress& progress_;
  char decimal_ = '.';
  TextRow headings_;
  std::set<std::size_t> unread_;
  std::vector<double> values_;
};

RowsWritten write_rows_of_set(const std::filesystem::path& path, const VectorSet& set,
                              const RowMask& rows, const Progress& progress) {
  const Columns& columns = set.columns();
  const Matrix& numbers = set.original();
  const bool has_ids = !set.info().ids.empty();
  const bool has_vectors = set.info().text.columns.empty();
  const bool is_wide = !numbers.doubles().empty();
  std::vector<Field> fields;
  if (has_ids) fields.emplace_back("id");
  for (std::size_t place = 0; place < columns.size(); ++place)
    fields.push_back(field_of(columns[place]));
  if (has_vectors)
    fields.emplace_back("embedding", is_wide ? FieldType::kDoubles : FieldType::kFloats);
  RecordWriter writer(path, std::move(fields));
  std::vector<float> room;
  for (RowId row = 0; row < rows.size(); ++row) {
    progress.check();
    if (!rows[row]) continue;
    if (has_ids) writer.add(id_of(set, row));
    for (std::size_t place = 0; place < columns.size(); ++place)
      writer.add_cell(columns[place].cell(row));
    if (!has_vectors) continue;
    if (set.status(row) == RowStatus::kNoVector) {
      writer.add_cell(std::nullopt);
    } else if (is_wide) {
      writer.add_cell(list_text(
          StoredNumbers::of(numbers.doubles().subspan(row * set.dimension(), set.dimension()))));
    } else {
      const auto floats = numbers.block(row, 1, room);
      writer.add_cell(
          list_text({{Scalar::kFloat32},
                     {reinterpret_cast<const char*>(floats.data()), floats.size_bytes()}}));
    }
  }
  writer.commit();
  RowsWritten written{writer.formulas()};
  for (const LeftOut& part : set.info().left_out)
    written.warnings.push_back(
        fmt::format("the rows are written without {}, as {}", part.name, part.reason));
  return written;
}

}  // namespace

std::shared_ptr<const TableFile> table_file_of(const SetSource& source, const FileFacts& facts) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  if (!is_among({"csv", "tsv", "text", "jsonl", "parquet"}, facts.understood.format) ||
      !fs::is_regular_file(source.file, ignored))
    return nullptr;
  return std::make_shared<const TableFile>(
      TableFile{fs::absolute(source.file), source.options, facts.understood,
                fs::file_size(source.file, ignored), fs::last_write_time(source.file, ignored)});
}

RowsWritten write_whole_rows(const std::filesystem::path& path, const VectorSet& set,
                             const RowMask& rows, const Progress& progress) {
  const TableFile* table = set.info().table.get();
  if (table == nullptr || !is_unchanged(*table))
    return write_rows_of_set(path, set, rows, progress);
  TableCopier copier(*table, rows, progress);
  const std::string& format = table->understood.format;
  const std::string extension = output_extension(path);
  if (format == "parquet" && extension == ".parquet") {
    copier.copy_parquet(path);
  } else if ((format == "jsonl" && (extension == ".jsonl" || extension == ".ndjson")) ||
             (format == "text" && extension == ".txt" && table->understood.header == "no")) {
    copier.copy_lines(path);
  } else {
    return copier.convert(path);
  }
  return {};
}

}  // namespace joinscope
