#pragma once

#include <cstddef>

#include "core/api/nn_maps.hpp"
#include "core/join/model/inputs.hpp"

namespace joinscope {

/// Runs the real greedy phase on a seeded sample. `inputs` are those of soft work sharing.
EntryCosts pilot_entry_costs(const JoinInputs& inputs, const Progress& progress = {});

/// The same for a query under soft work sharing, without any map.
double pilot_shared_entry(const JoinInputs& inputs, const Progress& progress = {});

/// The same for a query that starts from where the witnesses of two maps lead it: `first` goes from
/// the queries of `direct` to a third set, and `second` from there to its data.
double pilot_composed_entry(const JoinInputs& direct, const JoinInputs& first,
                            const JoinInputs& second, const Progress& progress = {});

}  // namespace joinscope
