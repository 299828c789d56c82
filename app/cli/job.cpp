#include "app/cli/job.hpp"

#include <fmt/format.h>

#include "app/cli/console.hpp"
#include "app/cli/warnings.hpp"
#include "core/api/project.hpp"
#include "core/api/results.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope::cli {

void add_job_options(CLI::App& command, JobOptions& options, Asks asks) {
  options.asks = asks;
  add_input_options(command, options.inputs);
  add_settings_options(command, options.settings, asks);
  add_pair_options(command, options.sides);
}

Job open_job(const JobOptions& options, const Progress& progress) {
  const SettingsRequest& settings = options.settings;
  settings.check();  // a mistake in the flags should not wait for large files to load
  InputOptions inputs = options.inputs;
  inputs.default_metric = settings.default_metric();
  Job job{open_and_warn(inputs, progress)};
  if (options.asks == Asks::kThreshold) job.leave_nearest();
  if (options.asks == Asks::kNearest && !job.spec.is_nearest() && !settings.k)
    throw UsageError("give -k, the number of nearest rows");
  options.sides.apply_to(job, progress);
  settings.apply_to(job, progress);
  const bool self_join = job.workload().self_join();
  job.swapped = options.sides.swap && !self_join;
  const Question question = job.spec.asked();
  if (settings.matches_per_query)
    tell(fmt::format("threshold {} gives about {} matches a query", question.threshold(),
                     *settings.matches_per_query));
  const bool automatic = job.spec.automatic;
  job.plan = settle(job, progress, options.may_swap);
  if (job.plan) {
    job.swapped = job.swapped != job.plan->swapped;
    tell((automatic ? "auto chose " : "note: ") + job.plan->reason);
  } else if (job.spec.config.merged() && !self_join &&
             job.project.index_kind(job.spec) == IndexKind::kImported) {
    tell("note: a merged method walks a new graph over both sets, not the imported one");
  }
  return job;
}

std::optional<double> check_recall(const Job& job, const Progress& progress) {
  if (job.plan || job.spec.config.exact()) return std::nullopt;
  if (job.spec.config.probes() && job.spec.config.nprobe() == 0)
    return job.project.prepare(job.spec, progress).cells->tuning().recall;
  const Recall sampled = try_recall(job.project, job.spec, progress);
  if (sampled.total == 0) return std::nullopt;
  warn_of_recall(job, sampled.value());
  return sampled.value();
}

void warn_of_recall(const Job& job, double recall) {
  if (const auto warning = recall_warning(recall, job.spec))
    tell("warning: " + *warning +
         (job.spec.is_nearest() ? "; --target-recall finds the setting that reaches it"
                                : "; --method auto reaches the target"));
}

RowId query_row(const Job& job, std::int64_t id) {
  const VectorSet& queries = *job.workload().queries;
  if (const auto row = row_with_id(queries, id)) return *row;
  if (!queries.info().ids.empty())
    throw Error(
        fmt::format("there is no query with id {}", ShownId(id, queries.info().unsigned_ids)));
  throw Error(fmt::format("there is no query {}: the rows are 0 to {}", id, queries.rows() - 1));
}

}  // namespace joinscope::cli
