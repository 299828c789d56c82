#include "core/io/write/record_writer.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <set>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/tables/cells.hpp"
#include "core/io/write/parquet_table.hpp"
#include "core/support/file_kinds.hpp"

namespace joinscope {
namespace {

char delimiter_for(const std::filesystem::path& path, char usual) {
  check_extension(path, FileKind::kTable);
  const std::string extension = output_extension(path);
  if (extension == ".jsonl" || extension == ".ndjson" || extension == ".parquet") return 0;
  return extension == ".tsv" ? '\t' : usual;
}

using Digits = std::array<char, 32>;

template <class T>
std::string_view to_digits(T value, Digits& digits) {
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace

RecordWriter::RecordWriter(const std::filesystem::path& path, std::vector<Field> fields,
                           char delimiter)
    : fields_(std::move(fields)),
      is_parquet_(output_extension(path) == ".parquet"),
      delimiter_(delimiter_for(path, delimiter)),
      file_(path),
      row_(fields_.size()) {
  std::set<std::string> taken;
  for (Field& field : fields_) {
    while (!taken.insert(field.name).second) field.name += '_';
    if (delimiter_ == 0) {
      prefixes_.push_back((prefixes_.empty() ? "{" : ",") + json_string(field.name) + ":");
    } else {
      prefixes_.emplace_back(prefixes_.empty() ? 0 : 1, delimiter_);
    }
  }
  if (delimiter_ == 0) return;
  for (const Field& field : fields_) add(field.name);
}

RecordWriter::~RecordWriter() = default;

void RecordWriter::add_formatted(std::string_view cell) {
  pending_.append(prefixes_[column_]).append(cell);
  if (++column_ < prefixes_.size()) return;
  column_ = 0;
  if (delimiter_ == 0) pending_.push_back('}');
  pending_.push_back('\n');
  if (pending_.size() > (1U << 19U)) {
    file_.write(pending_);
    pending_.clear();
  }
}

void RecordWriter::add_to_parquet(std::optional<std::string_view> cell, FieldType type) {
  if (!fields_[column_].type) fields_[column_].type = type;
  row_[column_] = cell;
  if (++column_ < row_.size()) return;
  column_ = 0;
  if (!parquet_) parquet_ = std::make_unique<ParquetTable>(file_, fields_);
  parquet_->add_row(row_);
}

void RecordWriter::add_digits(std::string_view digits, FieldType type) {
  is_parquet_ ? add_to_parquet(digits, type) : add_formatted(digits);
}

void RecordWriter::add(std::int64_t value) {
  Digits digits;
  add_digits(to_digits(value, digits), FieldType::kInteger);
}

void RecordWriter::add(ShownId id) {
  Digits digits;
  id.visit([&](auto number) {
    add_digits(to_digits(number, digits),
               std::is_signed_v<decltype(number)> ? FieldType::kInteger : FieldType::kUnsigned);
  });
}

void RecordWriter::add(float value) {
  Digits digits;
  add_digits(to_digits(value, digits), FieldType::kFloat);
}

void RecordWriter::add(std::string_view text) {
  if (is_parquet_) return add_to_parquet(text, FieldType::kText);
  if (delimiter_ == 0) return add_formatted(json_string(text));
  const std::string cell = csv_cell(text, delimiter_);
  formulas_ +=
      !text.starts_with('\'') && (cell.starts_with('\'') || cell.starts_with("\"'")) ? 1 : 0;
  add_formatted(cell);
}

void RecordWriter::add_cell(std::optional<std::string_view> cell) {
  using enum FieldType;
  const FieldType type = fields_[column_].type.value_or(kText);
  if (is_parquet_) return add_to_parquet(cell, type);
  // A line of one empty cell would be passed over.
  if (!cell) return add_formatted(delimiter_ == 0 ? "null" : fields_.size() == 1 ? "\"\"" : "");
  if (delimiter_ != 0) {
    if (!parse_number(*cell, '.') && !parse_number(*cell, ',')) return add(*cell);
    const bool is_plain =
        cell->find(delimiter_) == cell->npos && cell->find_first_of("\t\r\n") == cell->npos;
    return add_formatted(is_plain ? std::string(*cell) : fmt::format("\"{}\"", *cell));
  }
  const bool is_real = type == kFloat || type == kDouble;
  const bool is_bare = (type >= kBool && type <= kUnsigned) || type >= kFloats;
  add_formatted(json_value(*cell, is_real   ? ColumnType::kReal
                                  : is_bare ? ColumnType::kList
                                            : ColumnType::kText));
}

void RecordWriter::commit() {
  if (is_parquet_ && !parquet_) parquet_ = std::make_unique<ParquetTable>(file_, fields_);
  if (parquet_) parquet_->finish();
  file_.write(pending_);
  file_.commit();
}

}  // namespace joinscope
