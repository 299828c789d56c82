#pragma once

#include "core/io/reader/reading.hpp"
#include "core/io/trees/tree.hpp"

namespace joinscope {

/// Finds the vectors in a tree, with what describes them: a matrix, a list of records, a map from
/// name to vector or to record, or a data frame, at any depth. Of several, FILE:NAME picks one by
/// its path, and FILE:* stacks them all.
VectorSet read_tree(Tree& tree, Value root, Reading& reading);

}  // namespace joinscope
