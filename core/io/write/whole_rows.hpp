// The user's own table, less some rows.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/io/source.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// A table as it was when a set was read from it.
struct TableFile {
  std::filesystem::path path;
  ReadOptions given;
  ReadOptions understood;
  std::uintmax_t size = 0;
  std::filesystem::file_time_type changed;
};

/// Null unless it is a table that can be read again.
std::shared_ptr<const TableFile> table_file_of(const SetSource& source, const FileFacts& facts);

struct RowsWritten {
  /// As RecordWriter counts them.
  std::size_t formulas = 0;
  /// What the output lacks.
  std::vector<std::string> warnings;
};

/// The flagged rows with all their columns. They come from the set's file, so that nothing is lost
/// that the set does not hold. Where that is gone or has changed, they come from the set.
RowsWritten write_whole_rows(const std::filesystem::path& path, const VectorSet& set,
                             const RowMask& rows, const Progress& progress);

}  // namespace joinscope
