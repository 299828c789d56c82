#pragma once

#include "core/join/model/config.hpp"
#include "core/join/model/inputs.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// A query worth watching first, from a seeded sample: one with about a dozen matches and, if a
/// short search finds such a one, a miss to explain. kNoRow if no query takes part.
RowId showcase_query(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                     const Progress& progress = {});

}  // namespace joinscope
