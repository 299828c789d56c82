#include "ui/state/query_run.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/join/exact/exact.hpp"
#include "core/join/exact/truth.hpp"

namespace joinscope {

QueryRunPtr run_query(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                      RowId query, const Progress& progress, const Truth* known) {
  QueryRun run{inputs, Replay(trace_query(inputs, config, threshold, query, false, progress))};
  progress.check();
  if (known != nullptr && known->threshold == threshold && known->covers(query)) {
    run.truth.assign(known->pairs.of(query).begin(), known->pairs.of(query).end());
  } else {
    run.truth = exact_matches(inputs.workload, threshold, query);
  }
  std::ranges::set_difference(run.truth, run.trace().matches, std::back_inserter(run.missed), {},
                              &Match::row, &Match::row);
  return std::make_shared<const QueryRun>(std::move(run));
}

}  // namespace joinscope
