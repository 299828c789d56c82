#pragma once

#include <limits>
#include <span>

#include "core/join/model/inputs.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Pads a query's entries.
inline constexpr Match kNoWitness{kNoRow, std::numeric_limits<float>::infinity()};

/// Puts `candidate` among the query's entries if it is nearer than the last. Ties go to the lower
/// row, so that the order of the offers does not matter.
void offer_witness(NnMap& map, RowId query, Match candidate);

/// Offers each of `queries` its nearest rows among those that the workload offers. With all of the
/// data, their entries become exact.
void make_witnesses_exact(const Workload& workload, std::span<const RowId> queries, NnMap& map,
                          const Progress& progress = {});

}  // namespace joinscope
