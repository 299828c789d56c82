#pragma once

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

class BuildLog;

/// Makes every node reachable from `entry`, by an edge from a near node that already is.
void connect_to_entry(const Space& space, EdgeLists& edges, NodeId entry,
                      const Progress& progress = {}, BuildLog* log = nullptr);

}  // namespace joinscope
