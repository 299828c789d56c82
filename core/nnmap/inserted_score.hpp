#pragma once

#include <span>

#include "core/graph/index.hpp"
#include "core/join/model/ood.hpp"

namespace joinscope {

/// The OOD score that a query's edges would give, were it inserted into `index`, which holds the
/// data alone. `nearest` is what a search for it found. Added edges are long by design, and do not
/// count.
OodScore score_as_inserted(const Index& index, std::span<const Neighbour> nearest);

}  // namespace joinscope
