#include "app/cli/job.hpp"

#include <fmt/format.h>

#include "app/cli/console.hpp"
#include "core/analysis/threshold_advice.hpp"
#include "core/io/row_ids.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope::cli {
namespace {

/// What --method and the switches say; nothing for `auto`.
std::optional<JoinConfig> chosen_config(const SettingsOptions& settings,
                                        const std::optional<JoinConfig>& stored) {
  if (settings.method == "auto") {
    if (!settings.has_switches()) return std::nullopt;
    throw UsageError("auto sets the switches itself: name another --method to set them by hand");
  }
  if (settings.method) return settings.applied_to(find_method(*settings.method).config);
  if (!stored && !settings.has_switches()) return std::nullopt;
  return settings.applied_to(stored.value_or(JoinConfig()));
}

double chosen_threshold(const SettingsOptions& settings, const OpenedInputs& opened,
                        const Progress& progress) {
  const Project& project = *opened.project;
  if (settings.threshold) return Threshold(project.workload(), *settings.threshold).value();
  if (settings.min_similarity) {
    if (project.workload().metric != Metric::kCosine) {
      throw UsageError("--min-similarity needs --metric cosine");
    }
    return threshold_for_similarity(*settings.min_similarity);
  }
  if (settings.matches_per_query) {
    const double threshold = ThresholdAdvice(project.workload(), project.options().seed, progress)
                                 .threshold_for(*settings.matches_per_query);
    tell(fmt::format("threshold {} gives about {} matches a query", threshold,
                     *settings.matches_per_query));
    return threshold;
  }
  if (opened.threshold) return *opened.threshold;
  throw UsageError("give one of --threshold, --min-similarity and --matches-per-query");
}

}  // namespace

void add_job_options(CLI::App& command, JobOptions& options) {
  add_input_options(command, options.inputs);
  add_settings_options(command, options.settings);
  add_pair_options(command, options.sides);
}

Job open_job(const JobOptions& options, const Progress& progress) {
  const SettingsOptions& settings = options.settings;
  // A mistake in the flags should not wait for large files to load.
  if (settings.method) chosen_config(settings, std::nullopt);
  InputOptions inputs = options.inputs;
  if (settings.min_similarity) inputs.default_metric = Metric::kCosine;
  OpenedInputs opened = open_inputs(inputs, progress);
  for (const std::string& warning : opened.project->workload().warnings)
    tell("warning: " + warning);

  Job job{.swapped = apply_pair_options(options.sides, opened, progress)};
  job.project = opened.project;
  job.threshold = chosen_threshold(settings, opened, progress);
  if (const auto config = chosen_config(settings, opened.config)) {
    job.config = *config;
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
