#include "core/api/explain.hpp"

#include <algorithm>

#include "core/analysis/explain/misses.hpp"
#include "core/analysis/planner/checked_join.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

Trace trace(const Project& project, const JoinSpec& spec, RowId query, bool cold,
            const Progress& progress) {
  const auto [inputs, method] = as_joined(project, spec, progress);
  return trace_query(inputs, method, spec.asked(), query, cold, progress);
}

QueryRunPtr run_query(const Project& project, const JoinSpec& spec, RowId query,
                      const Progress& progress) {
  const auto [inputs, method] = as_joined(project, spec, progress);
  QueryRun run{inputs, Replay(trace_query(inputs, method, spec.asked(), query, false, progress))};
  progress.check();
  run.truth = project.truth(spec)->of_query(spec.asked(), query);

  const std::vector<Match> unseen = lacking(run.truth, run.trace().matches, spec.is_nearest());
  run.found_by_partner = rows_that_find(run.inputs, method, spec.asked(), query, unseen, progress);
  run.missed = lacking(unseen, run.found_by_partner);
  return std::make_shared<const QueryRun>(std::move(run));
}

std::vector<Miss> explain(const QueryRun& run, const Progress& progress) {
  return explain_misses(run.inputs, run.trace(), run.missed, progress);
}

}  // namespace joinscope
