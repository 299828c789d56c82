#pragma once

#include <filesystem>
#include <span>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// What the paths of shards say of their rows: `label=a/` as Hive and Spark write it, and the
/// split of `train-0.parquet` beside `test-0.parquet`.
class FolderColumns {
 public:
  FolderColumns(const std::filesystem::path& folder, std::span<const std::filesystem::path> shards);

  /// Takes the options that name one of these columns, which the shards themselves do not have.
  void claim_roles(ReadOptions& options);
  void add_rows(std::size_t shard, std::size_t count);
  /// Adds those whose names `columns` lacks.
  void finish(Columns& columns, Reading& reading) const;

  [[nodiscard]] bool empty() const { return by_shard_.size() == 0; }

 private:
  /// With a row for each shard.
  Columns by_shard_;
  std::vector<RowId> shard_of_row_;
  ReadOptions claimed_;
};

}  // namespace joinscope
