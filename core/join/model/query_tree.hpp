#pragma once

#include <vector>

#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Fills in children and order from the parents, which must form no cycle.
QueryTree make_query_tree(const Workload& workload, std::vector<RowId> parent);

/// The minimum spanning tree of the edges between queries in `query_index` (the queries' own or
/// the merged one), and an edge from the entry of `data_index` to every query.
QueryTree order_queries(const Workload& workload, const Index& query_index, const Index& data_index,
                        const Progress& progress = {});

}  // namespace joinscope
