#pragma once

#include <memory>
#include <vector>

#include "core/analysis/replay.hpp"
#include "core/join/inputs.hpp"

namespace joinscope {

/// One query under one configuration, with all that is needed to draw it.
struct QueryRun {
  JoinInputs inputs;
  Replay replay;
  /// Its true matches, and those of them that it did not find. Both ascend by row.
  std::vector<Match> truth;
  std::vector<Match> missed;

  [[nodiscard]] const Trace& trace() const { return replay.trace(); }
};

using QueryRunPtr = std::shared_ptr<const QueryRun>;

/// Scans the data for the truth, so call it in a job.
QueryRunPtr run_query(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                      RowId query, const Progress& progress = {});

}  // namespace joinscope
