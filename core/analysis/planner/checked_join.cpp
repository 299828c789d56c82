#include "core/analysis/planner/checked_join.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/api/results.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

RecallCheck check_of(const Project& project, const JoinSpec& spec, std::size_t found, bool complete,
                     const Progress& progress) {
  if (complete || spec.config.exact()) {
    const Recall counted{
        found, spec.config.exact() ? found : project.truth(spec)->count(spec.asked(), progress)};
    return {{counted.value(), counted.value(), counted.value()}, counted};
  }
  return {{try_recall(project, spec, progress).value(), 0, 1, true}};
}

}  // namespace

std::string describe(const RecallCheck& check, double /*target*/) {
  return fmt::format("the recall on a sample is {}", recall_text(check.recall.value));
}

std::string recall_text(double recall) {
  return fmt::format("{:.4f}", std::floor(10'000 * recall + 1e-9) / 10'000);
}

CheckedJoin checked_join(const Project& project, const JoinSpec& spec, const PairSink& sink,
                         const CheckOptions& options, const Progress& progress) {
  std::size_t found = 0;
  const auto take = [&](const PairTable& pairs) {
    sink(pairs);
    if (!options.complete || !spec.is_nearest()) return void(found += pairs.size());
    RunOptions answered{std::vector<RowId>()};
    for (RowId query = 0; query < pairs.queries(); ++query) {
      if (!pairs.of(query).empty()) answered.rows->push_back(query);
    }
    found += measure_recall(
                 pairs, project.truth(spec)->of_queries(spec.asked(), answered, progress.silent()))
                 .found;
  };
  const JoinOutcome joined = join(project, spec, take, options.turned_round, progress);
  return {joined.inputs, spec.config, joined.stats, joined.pairs,
          check_of(project, spec, found, options.complete, progress)};
}

CheckedJoin checked_join(const Project& project, const JoinSpec& spec, PairTable& whole,
                         const CheckOptions& options, const Progress& progress) {
  JoinResult result = join(project, spec, progress);
  whole = std::move(result.pairs);
  if (options.turned_round) whole = transpose(whole, project.workload(spec).data->rows());
  const bool complete = options.complete && !spec.is_nearest();
  return {project.prepare(spec, progress),
          spec.config,
          result.stats,
          whole.size(),
          check_of(project, spec, whole.size(), complete, progress),
          std::move(result.work)};
}

CheckedJoin checked_dedup(const Project& project, const JoinSpec& spec, const DedupOptions& options,
                          Fates& fates, const Progress& progress) {
  CheckedJoin joined{project.prepare(spec, progress), spec.config};
  const Stopwatch clock;
  fates = deduplicate(joined.inputs, spec.config, spec.asked().threshold(), options, progress);
  joined.stats.seconds = clock.seconds();
  joined.check.recall = check_of(project, spec, 0, false, progress).recall;
  return joined;
}

Mended as_joined(const Project& project, const JoinSpec& spec, const Progress& progress) {
  return {project.prepare(spec, progress), spec.config};
}

}  // namespace joinscope
