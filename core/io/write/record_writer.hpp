#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/write/fields.hpp"
#include "core/support/output_file.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {

class ParquetTable;

/// Writes a table a cell at a time: as CSV, or by extension as .tsv, .jsonl or .parquet. Text stays
/// text.
class RecordWriter {
 public:
  /// An empty path is standard output. Throws UsageError for another format's extension. A name
  /// that is taken gets an underscore after it.
  RecordWriter(const std::filesystem::path& path, std::vector<Field> fields, char delimiter = ',');
  ~RecordWriter();
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;

  /// A record ends by itself after its last column.
  void add(std::int64_t value);
  void add(ShownId id);
  /// With the fewest digits that read back as the same float.
  void add(float value);
  void add(std::string_view text);
  /// A value of its field's type, or none.
  void add_cell(std::optional<std::string_view> cell);
  void commit();

  /// Whether the file has no types, so that a number may be spelled in any way.
  [[nodiscard]] bool is_delimited() const { return delimiter_ != 0; }
  /// How many texts got an apostrophe, lest a spreadsheet run them.
  [[nodiscard]] std::size_t formulas() const { return formulas_; }

 private:
  void add_formatted(std::string_view cell);
  void add_digits(std::string_view digits, FieldType type);
  void add_to_parquet(std::optional<std::string_view> cell, FieldType type);

  std::vector<Field> fields_;
  bool is_parquet_;
  /// 0 for JSON Lines and Parquet.
  char delimiter_;
  OutputFile file_;
  /// What stands before each column's value.
  std::vector<std::string> prefixes_;
  std::size_t column_ = 0;
  std::string pending_;
  std::size_t formulas_ = 0;
  std::vector<std::optional<std::string>> row_;
  /// Null until the first row has told the types.
  std::unique_ptr<ParquetTable> parquet_;
};

}  // namespace joinscope
