#pragma once

#include <memory>
#include <vector>

#include "core/graph/index.hpp"
#include "core/join/model/nn_map.hpp"
#include "core/join/model/ood.hpp"
#include "core/join/model/query_tree.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

class CellJoin;

/// What the check of an earlier run has added to a method.
struct Amendments {
  /// These queries and these data rows are also joined exactly. Both lists ascend.
  std::vector<RowId> queries;
  std::vector<RowId> rows;
  /// Cells are probed with this many times their tuned reach.
  double widening = 1;
};

/// All that a join reads, immutable and cheap to copy. Project::prepare() fills it in.
struct JoinInputs {
  Workload workload;
  /// The graph to walk: the data's own, or the merged one. Null where none is walked.
  IndexPtr index;
  /// For hard and soft sharing.
  std::shared_ptr<const QueryTree> tree;
  /// Present with the merged index or an NN-Map.
  std::shared_ptr<const OodScores> ood;
  std::shared_ptr<const NnMap> nn_map;
  /// Optional: all query rows with similar ones together. It only helps the CPU's caches.
  std::shared_ptr<const std::vector<RowId>> schedule;
  /// For `partition` and `online`, tuned for one threshold or k.
  std::shared_ptr<const CellJoin> cells;
  Amendments amendments;

  [[nodiscard]] JoinInputs each_way() const {
    JoinInputs all = *this;
    all.workload.both_ways = true;
    return all;
  }
};

}  // namespace joinscope
