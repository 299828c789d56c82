#pragma once

#include <functional>
#include <span>

#include "core/join/model/query_tree.hpp"

namespace joinscope {

/// Answers a query from what its parent left, and returns what it leaves in turn, which need only
/// stay valid until this worker's next call.
using TreeBody = std::function<std::span<const NodeId>(
    RowId query, std::span<const NodeId> inherited, int worker)>;

/// Runs the `needed` queries, which include their ancestors: parents before children, subtrees in
/// parallel. What a query left is dropped once its last child has run.
void run_down_tree(const QueryTree& tree, const RowMask& needed, const TreeBody& body,
                   const Progress& progress);

}  // namespace joinscope
