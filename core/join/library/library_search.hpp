// The top-k search of a saved index, stage by stage as its library does it.
#pragma once

#include "core/join/model/inputs.hpp"
#include "core/join/model/method.hpp"
#include "core/join/model/run_options.hpp"
#include "core/library/library_index.hpp"

namespace joinscope {

/// In place of an ef or nprobe: the searched part looks at all its rows.
inline constexpr std::size_t kEveryRow = SIZE_MAX;

struct LibraryQuestion {
  std::size_t k = 10;
  /// Of the searched part.
  std::size_t width = 0;
  /// The data row of each of the index's rows, where it has only some of them.
  std::span<const RowId> rows;
  /// A row that searches its own graph does so as a stranger would, without meeting its own node.
  bool as_stranger = false;
};

/// What the library returns for the workload's queries, with the workload's own distances. A row
/// that searches its own set asks for one more.
JoinResult replay_library(const LibraryIndex& index, const Workload& workload,
                          const LibraryQuestion& question, const RunOptions& options,
                          const Progress& progress);

/// These of the workload's queries, as the searched part gets them.
Matrix as_searched(const LibraryIndex& index, const Workload& workload,
                   std::span<const RowId> queries);

/// What the part that holds `codes` measures by. Only FAISS stores it, so another library's
/// follows from the metric that its index is `opened` under.
Metric metric_of_part(const LibraryIndex& index, const IndexPart& codes, Metric opened);

/// The data's index, if these settings are its own kind of search, and that has stages.
const LibraryIndex* staged_index(const JoinInputs& inputs, const Method& config,
                                 const Question& question);

}  // namespace joinscope
