#include "app/cli/job.hpp"

#include <fmt/format.h>

#include "app/cli/console.hpp"
#include "app/cli/warnings.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope::cli {

void add_job_options(CLI::App& command, JobOptions& options) {
  add_input_options(command, options.inputs);
  add_settings_options(command, options.settings);
  add_pair_options(command, options.sides);
}

Job open_job(const JobOptions& options, const Progress& progress) {
  const SettingsOptions& settings = options.settings;
  // A mistake in the flags should not wait for large files to load.
  if (settings.method) static_cast<void>(settings.chosen_config({}));
  InputOptions inputs = options.inputs;
  if (settings.min_similarity) inputs.default_metric = Metric::kCosine;
  OpenedInputs opened = open_and_warn(inputs, progress);

  Job job{.swapped = apply_pair_options(options.sides, opened, progress)};
  job.project = opened.project;
  job.saved = opened;
  const std::optional<double> threshold = settings.chosen_threshold(*job.project, progress);
  if (!threshold && !opened.threshold) {
    throw UsageError("give one of --threshold, --min-similarity and --matches-per-query");
  }
  job.threshold = threshold ? *threshold : *opened.threshold;
  if (settings.matches_per_query) {
    tell(fmt::format("threshold {} gives about {} matches a query", job.threshold,
                     *settings.matches_per_query));
  }
  if (const auto config = settings.chosen_config(opened.config)) {
    job.config = *config;
    if (config->merged && has_imported_graph(*job.project) &&
        !job.project->workload().self_join()) {
      tell("note: a merged method walks a new graph over both sets, not the imported one");
    }
    return job;
  }
  const Stopwatch clock;
  const double offline_before = job.project->offline_seconds();
  job.plan = plan_join(*job.project, job.threshold, settings.target_recall, progress);
  job.planning_seconds = clock.seconds() - (job.project->offline_seconds() - offline_before);
  job.config = job.plan->config;
  tell("auto chose " + job.plan->reason);
  return job;
}

RowId query_row(const Job& job, std::int64_t id) {
  const VectorSet& queries = *job.project->workload().queries;
  if (const auto row = row_with_id(queries, id)) return *row;
  if (!queries.info().ids.empty()) throw Error(fmt::format("there is no query with id {}", id));
  throw Error(fmt::format("there is no query {}: the rows are 0 to {}", id, queries.rows() - 1));
}

}  // namespace joinscope::cli
