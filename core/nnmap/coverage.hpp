#pragma once

#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/join/model/query_tree.hpp"

namespace joinscope {

/// How many of `queries` a map of this coverage holds. Throws UsageError outside (0, 1].
std::size_t covered_count(std::size_t queries, double coverage);

/// That many queries, spread evenly along the tree's order so that each of the others has one near.
std::vector<RowId> choose_covered(const QueryTree& tree, double coverage);

/// Turns the edges of `tree` to point at the nearest of the `anchors`, which become roots. Under
/// soft sharing, every other query then starts from what its anchor knows. No distance is computed.
QueryTree anchor_tree(const Workload& workload, const QueryTree& tree, const RowMask& anchors);

/// Which queries the map covers.
RowMask covered_queries(const NnMap& map);

/// Gives each query of an anchor_tree() that the map does not cover the OOD score of its anchor.
void inherit_scores(const QueryTree& anchored, NnMap& map);

}  // namespace joinscope
