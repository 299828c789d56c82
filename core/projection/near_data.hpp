#pragma once

#include <span>
#include <vector>

#include "core/join/model/trace.hpp"
#include "core/join/query_lens.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

// Two ways to all the data nodes in a query's range, and half as many again from just beyond. The
// farthest of them comes last.

/// Measures all `rows`.
std::vector<NodeId> scan_near_data(const QueryLens& lens, std::size_t rows,
                                   const Progress& progress);

/// Walks the graph from the true matches and from the data that `events` have met, and so may
/// overlook a row that is out of range. Empty if it reaches too few.
std::vector<NodeId> walk_near_data(const QueryLens& lens, std::span<const TraceEvent> events,
                                   std::span<const Match> truth);

}  // namespace joinscope
