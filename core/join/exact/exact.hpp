#pragma once

#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Every pair nearer than `threshold`: run_join() with the `exact` preset.
JoinResult exact_join(const Workload& workload, double threshold, const RunOptions& options = {},
                      const Progress& progress = {});

/// The true matches of one query, by a plain scan.
std::vector<Match> exact_matches(const Workload& workload, double threshold, RowId query);

}  // namespace joinscope
