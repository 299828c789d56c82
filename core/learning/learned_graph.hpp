#pragma once

#include "core/graph/index.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The graph of `base`, over the data alone, fitted to queries like those of `examples`: rows that
/// share a query are linked, the entry moves toward the queries, and where a search from it still
/// ends in the wrong place, that place gets an edge to the right one. The same at any thread count.
Index learn_graph(const Index& base, const Workload& examples, const IndexOptions& options,
                  const Progress& progress = {});

}  // namespace joinscope
