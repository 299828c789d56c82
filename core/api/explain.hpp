// Tracing one query, and explaining what it missed.
#pragma once

#include <memory>
#include <vector>

#include "core/analysis/audit/audit.hpp"
#include "core/analysis/explain/differences.hpp"
#include "core/analysis/explain/fixes.hpp"
#include "core/analysis/explain/misses.hpp"
#include "core/analysis/explain/replay.hpp"
#include "core/analysis/explain/showcase.hpp"
#include "core/analysis/explain/top_k_misses.hpp"
#include "core/api/project.hpp"
#include "core/graph/health.hpp"
#include "core/projection/centred_layout.hpp"

namespace joinscope {

/// Every step of one query, as it runs in the whole join. With `cold`, it inherits no seeds.
Trace trace(const Project& project, const JoinSpec& spec, RowId query, bool cold = false,
            const Progress& progress = {});

/// One query under one spec, with all that is needed to draw and explain it.
struct QueryRun {
  JoinInputs inputs;
  Replay replay;
  /// Its true matches, and those of them that the join lacks. All three lists ascend by row.
  std::vector<Match> truth;
  std::vector<Match> missed;
  /// In a self-join: the partners that it does not find, but that find it.
  std::vector<Match> found_by_partner;

  /// How many of its true matches the join has.
  [[nodiscard]] std::size_t found() const { return truth.size() - missed.size(); }

  [[nodiscard]] const Trace& trace() const { return replay.trace(); }
};
using QueryRunPtr = std::shared_ptr<const QueryRun>;

QueryRunPtr run_query(const Project& project, const JoinSpec& spec, RowId query,
                      const Progress& progress = {});

/// One verdict for each of its misses.
std::vector<Miss> explain(const QueryRun& run, const Progress& progress = {});

}  // namespace joinscope
