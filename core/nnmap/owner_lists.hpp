#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/join/model/inputs.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Whether a row may serve the query without lying near its witnesses: it is OOD, or has an empty
/// place.
bool needs_every_row(const NnMap& map, RowId query);

/// An NN-Map in reverse: for each data row, the queries that have it as a witness. The lists of a
/// map and of its updates share their memory, and each adds only what has changed since.
class OwnerLists {
 public:
  /// Lists the whole map, unless that is done.
  void prepare(const NnMap& map, const Workload& workload);
  /// These queries have new entries or a new score.
  void note(const NnMap& map, std::span<const RowId> queries);

  /// Appends the owners of `row` to `found`, some perhaps twice. Under kNoRow are the queries that
  /// need every row.
  void collect(const NnMap& map, RowId row, std::vector<RowId>& found) const;

 private:
  /// List 0 is for kNoRow, and row r has list r + 1. An owner that has moved on stays listed.
  std::shared_ptr<const Adjacency> settled_;
  /// Lists and their owners, ascending.
  std::vector<std::pair<RowId, RowId>> recent_;
};

}  // namespace joinscope
