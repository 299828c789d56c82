#pragma once

#include <span>

#include "core/api/search_tree.hpp"

namespace joinscope {

/// Shares out the width among the columns, which all of `trees` have in common. Those that
/// explain the outcome get the most.
void size_columns(std::span<SearchTree> trees);

/// Moves the nodes of each column sideways, so that they do not hide one another. It needs the
/// scale and the columns' ends.
void spread_nodes(SearchTree& tree);

}  // namespace joinscope
