#pragma once

#include "core/api/document.hpp"

namespace joinscope {

/// `side` x `side` rows of 128 floats and 1,000 queries on a jittered sheet. Its graph is the
/// sheet's lattice with shortcuts, so that a million rows need no build: the window's work depends
/// on the number of rows and on the length of a trace, and not on how good the graph is.
Document open_sheet(int side);

}  // namespace joinscope
