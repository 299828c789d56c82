#pragma once

#include "core/graph/index.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {

/// The index after a change to one of its sets, without a rebuild; a new set becomes its last part.
/// Deleted rows keep their nodes, with no edge in or out. Every row that is not excluded is
/// reachable from the entry, and the graph is the same at any thread count.
Index update_index(const Index& index, const SetChange& change, const Progress& progress = {});

}  // namespace joinscope
