#pragma once

#include "core/project/project.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// A query worth watching first, from a seeded sample: one with about a dozen matches and, if a
/// short search finds such a one, a miss to explain; but where most pairs are lost, one that fails
/// in the usual way. kNoRow if no query takes part.
RowId showcase_query(const Project& project, const JoinSpec& spec, const Progress& progress = {});

}  // namespace joinscope
