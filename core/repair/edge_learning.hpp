#pragma once

#include "core/repair/slotted_graph.hpp"

namespace joinscope {

/// Queries, and for each the nodes that it should find, nearest first.
struct Lessons {
  VectorSetPtr queries;
  /// Which of them, in the order of `rankings`.
  std::vector<RowId> rows;
  EdgeLists rankings;
};

/// With the `depth` truly nearest rows of all `queries`.
Lessons lessons_of(const VectorSetPtr& queries, const VectorSetPtr& rows, Metric metric,
                   std::size_t depth, const Progress& progress);

/// `count` further queries of the same kind as `examples`, as a few hundred leave most of their
/// kind unseen. Each blends the ways in which examples and rows differ from their means.
VectorSet queries_like(const VectorSet& examples, const VectorSet& rows, std::size_t count,
                       std::uint64_t seed);

/// Searches each query with a beam of `width`. Each of its `depth` nearest nodes that it misses
/// gets an edge from one that it finds, as far as there are free slots. Returns the number of new
/// edges. The graph is the same at any thread count.
std::size_t learn_edges(const Space& space, SlottedGraph& graph, const Lessons& lessons,
                        std::size_t width, std::size_t depth, const Progress& progress);

}  // namespace joinscope
