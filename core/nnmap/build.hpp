#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/join/model/query_tree.hpp"
#include "core/project/join_spec.hpp"
#include "core/support/option.hpp"

namespace joinscope {

/// Searches `data_index` in the order of the tree, each query starting from its parent's witness.
/// The same at any thread count. In a self-join a row is not its own witness.
NnMap build_witnesses(const Workload& workload, const Index& data_index, const QueryTree& order,
                      const NnMapOptions& options = {}, const Progress& progress = {});

/// A map that covers no query yet.
NnMap empty_witnesses(std::size_t queries, std::size_t width, bool exact);

/// Offers each of these queries what a search finds, and scores it. With an `order`, each starts
/// from its parent's witness. Returns the distances that the searches took.
std::uint64_t search_witnesses(const Workload& workload, const Index& data_index,
                               std::span<const RowId> queries, const QueryTree* order, NnMap& map,
                               const Progress& progress = {});

/// Of a seeded sample of the queries, each searched in `data_index`.
OodScore median_score(const Workload& workload, const Index& data_index,
                      const Progress& progress = {});

/// search_witnesses(), and then the exact join for an exact map. Under a filter that join also
/// serves the queries near which no row is kept, and all of them where it costs less than the
/// searches.
std::uint64_t find_witnesses(const Workload& workload, const Index& data_index,
                             std::span<const RowId> queries, const QueryTree* order, NnMap& map,
                             const Progress& progress = {});

}  // namespace joinscope
