// The index that a repair starts from, and the queries that teach and measure it.
#pragma once

#include <optional>

#include "core/api/project.hpp"
#include "core/library/library_index.hpp"

namespace joinscope {

/// The data's own index with all its rows, if it is one of `library`. Throws Error for one that
/// cannot be measured as that library searches it, or written back.
std::optional<LibraryIndex> saved_index_of(const Project& project, const JoinSpec& spec,
                                           Library library);

/// For plain vectors: an HNSW that has no graph yet.
LibraryIndex new_index_for(const Workload& workload, Library library, const IndexOptions& options);

/// The rows that are not deleted.
std::vector<RowId> rows_to_keep(const VectorSet& data);

/// With only these rows, under the ids that they had. A graph stays as it was.
IndexPart with_kept_rows(IndexPart part, std::span<const RowId> kept);

struct QuerySplit {
  /// Both ascend. No query is in both, nor is a copy of it.
  std::vector<RowId> teaching;
  std::vector<RowId> held_out;
};
/// Own rows and a mere handful of queries only measure.
QuerySplit split_queries(const Workload& workload, std::uint64_t seed);

}  // namespace joinscope
