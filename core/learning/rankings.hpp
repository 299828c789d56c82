#pragma once

#include <span>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// For each of `queries`, which ascend, its `depth` truly nearest data rows, nearest first. Each is
/// given as a node: its row plus `first_node`.
EdgeLists rank_data(const Workload& workload, std::span<const RowId> queries, std::size_t depth,
                    NodeId first_node, const Progress& progress);

}  // namespace joinscope
