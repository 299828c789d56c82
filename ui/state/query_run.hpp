#pragma once

#include <memory>
#include <vector>

#include "core/analysis/explain/replay.hpp"
#include "core/join/model/inputs.hpp"

namespace joinscope {

struct Truth;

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

/// Call it in a job: unless `known` holds the query's true matches, it scans the data for them.
QueryRunPtr run_query(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                      RowId query, const Progress& progress = {}, const Truth* known = nullptr);

}  // namespace joinscope
