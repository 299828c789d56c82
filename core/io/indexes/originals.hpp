#pragma once

#include "core/io/source.hpp"

namespace joinscope {

/// The set of a saved index, with the vectors that were put in as its rows. Its own become a stage
/// of its search. Throws Error if they do not seem to be those vectors.
VectorSet with_originals(const VectorSet& set, const Graph* graph, const VectorSet& originals,
                         FileFacts& facts);

/// For a graph and rows from two files, which no library searches together.
VectorSet without_stages(const VectorSet& set);

}  // namespace joinscope
