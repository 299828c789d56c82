#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// A query that lies far from the data has nearest rows that lie far from each other, and so have
/// no edges between them. `rankings` has the nearest nodes of some queries, nearest first. This
/// gives each of those an edge from one that ranks before it, unless it has one. Whatever the
/// threshold, a walk from the query's nearest node then meets all matches that are in its ranking,
/// without a step out of range.
Graph with_rankings_linked(const Space& space, Graph graph, const EdgeLists& rankings,
                           const Progress& progress = {});

}  // namespace joinscope
