#pragma once

#include <filesystem>
#include <memory>

#include "core/api/matching.hpp"
#include "core/join/model/result.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Writes the pairs of a join as they come, in bounded memory.
class PairWriter {
 public:
  virtual ~PairWriter() = default;
  /// Each table has an entry for every query row, and holds later queries than the one before.
  virtual void write(const PairTable& pairs, const Progress& progress = {}) = 0;
  /// Only now does the file appear.
  virtual void commit(const Progress& progress = {}) = 0;
  /// As RecordWriter counts them.
  [[nodiscard]] virtual std::size_t formulas() const { return 0; }
};

/// CSV, or by extension .tsv, .jsonl, .parquet or .npz. An empty path is standard output. Names are
/// written where rows have them, and labels and `columns` on request. Throws UsageError for another
/// format's extension.
std::unique_ptr<PairWriter> open_pair_writer(const std::filesystem::path& path,
                                             const Workload& workload, const Question& question,
                                             bool with_labels = false,
                                             std::string_view columns = {});

/// `query,data,similarity,verdict`, then all columns of both rows. Returns the count of formulas.
std::size_t write_matches(const std::filesystem::path& path, const Matching& matching);

/// `row,issue,strength,neighbour`, then the row's name and label, and the neighbour's label.
void write_suspects(const std::filesystem::path& path, const VectorSet& set,
                    const SuspectRows& suspects);

}  // namespace joinscope
