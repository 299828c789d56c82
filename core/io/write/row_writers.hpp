#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/io/write/pair_writer.hpp"
#include "core/io/write/record_writer.hpp"

namespace joinscope {

/// Takes the pairs of a self-join, and writes the groups of rows that chains of pairs connect:
/// `group,size,row`, then the name and label where rows have them. The largest group comes first.
class GroupWriter : public PairWriter {
 public:
  /// Throws UsageError unless it is a self-join.
  GroupWriter(const std::filesystem::path& path, const Workload& workload);

  void write(const PairTable& pairs, const Progress& progress = {}) override;
  void commit(const Progress& progress = {}) override;

  /// After commit().
  [[nodiscard]] std::size_t groups() const { return groups_; }
  [[nodiscard]] std::size_t grouped_rows() const { return grouped_rows_; }

 private:
  RowId first_of_group(RowId row);

  VectorSetPtr set_;
  RecordWriter records_;
  /// A forest in which each group's root is its lowest row.
  std::vector<RowId> parent_;
  std::size_t groups_ = 0;
  std::size_t grouped_rows_ = 0;
};

/// Chosen rows of both sides as `set,row`, then the name and label where rows have them.
void write_selection(const std::filesystem::path& path, const Workload& workload,
                     std::span<const RowId> queries, std::span<const RowId> data);

}  // namespace joinscope
