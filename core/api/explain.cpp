#include "core/api/explain.hpp"

#include <algorithm>

#include "core/join/join.hpp"

namespace joinscope {

Trace trace(const Project& project, const JoinSpec& spec, RowId query, bool cold,
            const Progress& progress) {
  return trace_query(project.prepare(spec, progress), spec.config, spec.threshold.value(), query,
                     cold, progress);
}

QueryRunPtr run_query(const Project& project, const JoinSpec& spec, RowId query,
                      const Progress& progress) {
  QueryRun run{project.prepare(spec, progress),
               Replay(trace(project, spec, query, false, progress))};
  progress.check();
  run.truth = project.truth(spec)->of_query(spec.threshold.value(), query);
  std::ranges::set_difference(run.truth, run.trace().matches, std::back_inserter(run.missed), {},
                              &Match::row, &Match::row);
  return std::make_shared<const QueryRun>(std::move(run));
}

std::vector<Miss> explain(const QueryRun& run, const Progress& progress) {
  return explain_misses(run.inputs, run.trace(), run.truth, progress);
}

}  // namespace joinscope
