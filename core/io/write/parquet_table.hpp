#pragma once

#include <span>
#include <vector>

#include "core/io/parquet/file_writer.hpp"
#include "core/io/write/fields.hpp"

namespace joinscope {

/// Writes a flat table as Parquet. Every value may be missing.
class ParquetTable {
 public:
  /// A field without a type holds texts.
  ParquetTable(OutputFile& file, std::span<const Field> fields);

  void add_row(std::span<const std::optional<std::string>> cells);
  void finish() { writer_.finish(); }

 private:
  void add_list(std::size_t column, std::string_view text);

  std::vector<FieldType> types_;
  ParquetFileWriter writer_;
};

}  // namespace joinscope
