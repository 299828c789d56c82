#pragma once

#include "core/graph/index.hpp"
#include "core/join/model/ood.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The index of `mi-cross`: `merged`, in which every query has an edge to its nearest data row, and
/// the rows near a query that `scores` show to be out of distribution are linked to each other.
/// Filters play no part. The same at any thread count.
Index with_cross_edges(const Index& merged, Workload workload, const OodScores& scores,
                       const Progress& progress = {});

}  // namespace joinscope
