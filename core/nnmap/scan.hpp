#pragma once

#include <limits>
#include <span>

#include "core/join/model/nn_map.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Pads a query's entries.
inline constexpr Match kNoWitness{kNoRow, std::numeric_limits<float>::infinity()};

/// Puts `candidate` among the query's entries if it is nearer than the last. Ties go to the lower
/// row, so that the order of the offers does not matter.
void offer_witness(NnMap& map, RowId query, Match candidate);

/// Offers each of `rows` to each of `queries`.
void scan_for_witnesses(const Workload& workload, std::span<const RowId> queries,
                        std::span<const RowId> rows, NnMap& map, const Progress& progress = {});

/// Makes the entries of `queries` the true nearest rows.
void make_witnesses_exact(const Workload& workload, std::span<const RowId> queries, NnMap& map,
                          const Progress& progress = {});

}  // namespace joinscope
