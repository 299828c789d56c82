#pragma once

#include <filesystem>
#include <memory>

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
};

/// CSV, or by extension .tsv, .jsonl or .npz. An empty path is standard output. Names are written
/// where rows have them, and labels on request. Throws UsageError for another format's extension.
std::unique_ptr<PairWriter> open_pair_writer(const std::filesystem::path& path,
                                             const Workload& workload, const Question& question,
                                             bool with_labels = false);

}  // namespace joinscope
