#pragma once

#include <cmath>
#include <span>

#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The score of a query with these neighbours, which are nodes of `index`. Those that are not
/// data are ignored.
OodScore score_ood(const Workload& workload, const Index& index, RowId query,
                   std::span<const NodeId> neighbours);

/// From each query's edges in an index that holds both sides.
OodScores score_queries(const Workload& workload, const Index& merged,
                        const Progress& progress = {});

}  // namespace joinscope
