#pragma once

#include <span>

#include "core/api/search_tree.hpp"

namespace joinscope {

/// Whether one column stands left of the other.
bool stands_before(const TreeColumn& a, const TreeColumn& b);

/// The nodes, the ways and the columns in their order, as yet without any position.
SearchTree grow_tree(const QueryRun& run, std::span<const Miss> misses);

/// Takes `columns`, which are in order and include its own, and moves its nodes to them.
void adopt_columns(SearchTree& tree, std::vector<TreeColumn> columns);

}  // namespace joinscope
