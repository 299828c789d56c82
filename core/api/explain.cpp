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
  const auto without = [](std::span<const Match> all, std::span<const Match> some) {
    std::vector<Match> rest;
    std::ranges::set_difference(all, some, std::back_inserter(rest), {}, &Match::row, &Match::row);
    return rest;
  };
  const std::vector<Match> unseen = without(run.truth, run.trace().matches);
  run.found_by_partner =
      rows_that_find(run.inputs, spec.config, spec.threshold.value(), query, unseen, progress);
  run.missed = without(unseen, run.found_by_partner);
  return std::make_shared<const QueryRun>(std::move(run));
}

std::vector<Miss> explain(const QueryRun& run, const Progress& progress) {
  return explain_misses(run.inputs, run.trace(), run.missed, progress);
}

}  // namespace joinscope
