#pragma once

#include <cstdint>
#include <vector>

#include "core/graph/index.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Who inherits seeds from whom. Queries that take no part have no parent and no place in `order`.
struct QueryTree {
  /// For each query row; kNoRow for one that hangs from the data's entry.
  std::vector<RowId> parent;
  Adjacency children;
  /// Depth first, so parents come before their children.
  std::vector<RowId> order;
  /// What finding the tree cost.
  std::uint64_t distances = 0;
  double seconds = 0;
};

/// Fills in children and order from the parents, which must form no cycle.
QueryTree make_query_tree(const Workload& workload, std::vector<RowId> parent);

/// The minimum spanning tree of the edges between queries in `query_index` (the queries' own or
/// the merged one), and an edge from the entry of `data_index` to every query.
QueryTree order_queries(const Workload& workload, const Index& query_index, const Index& data_index,
                        const Progress& progress = {});

}  // namespace joinscope
