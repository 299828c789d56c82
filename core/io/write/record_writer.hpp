#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/output_file.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {

/// Writes a table a cell at a time: as CSV, or by extension as .tsv or .jsonl. Text stays text.
class RecordWriter {
 public:
  /// An empty path is standard output. Throws UsageError for another format's extension.
  RecordWriter(const std::filesystem::path& path, const std::vector<std::string>& columns);

  /// A record ends by itself after its last column.
  void add(std::int64_t value);
  void add(ShownId id);
  /// With the fewest digits that read back as the same float.
  void add(float value);
  void add(std::string_view text);
  void commit();

 private:
  void add_formatted(std::string_view cell);

  /// 0 for JSON Lines.
  char delimiter_;
  OutputFile file_;
  /// What stands before each column's value.
  std::vector<std::string> prefixes_;
  std::size_t column_ = 0;
  std::string pending_;
};

}  // namespace joinscope
