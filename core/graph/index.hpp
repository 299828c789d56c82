#pragma once

#include "core/graph/graph.hpp"
#include "core/graph/index_options.hpp"
#include "core/support/option.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// A graph with the vectors that its nodes stand for.
struct Index {
  Space space;
  Graph graph;
  /// What it was built with, and is updated by.
  IndexOptions options;
  /// How long the build took, whenever that was; 0 if unknown.
  double build_seconds = 0;
};

/// A graph from elsewhere over this set. Throws Error if their sizes differ.
IndexPtr imported_index(const VectorSetPtr& set, Graph graph);

/// Every node is reachable from the entry, and a seed gives one graph at any thread count.
Index build_index(const Space& space, const IndexOptions& options, const Progress& progress = {});

}  // namespace joinscope
