#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "core/api/files.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

struct JoinOptions {
  JobOptions job;
  std::string output;
  std::string report;
  bool recall = false;
  bool with_labels = false;
};

std::string join_summary(const Job& job, const JoinOutcome& outcome) {
  const JoinStats& stats = outcome.stats;
  std::string line =
      fmt::format("{}: {} pairs for {} queries in {:.3f} s", describe(job.spec.config),
                  outcome.pairs, stats.queries, stats.seconds);
  if (job.spec.config.walks() && stats.queries > 0) {
    line += fmt::format(", {:.1f} distances a query, after {:.2f} s of offline work",
                        static_cast<double>(stats.distances) / static_cast<double>(stats.queries),
                        job.project.store()->offline_seconds());
  }
  if (outcome.recall) {
    line +=
        fmt::format("; recall {:.4f} of {} pairs", outcome.recall->value(), outcome.recall->total);
  }
  return line;
}

void run_join_command(const JoinOptions& options) {
  const Progress progress = console_progress();
  const Job job = open_job(options.job, progress);
  const Workload workload = job.workload();
  // Both files are opened first, so that a bad path fails before the long work.
  std::optional<OutputFile> report;
  if (!options.report.empty()) report.emplace(options.report);
  const auto writer =
      open_pair_writer(options.output, job.swapped ? with_sides_swapped(workload) : workload,
                       job.spec.asked(), options.with_labels);

  const JoinInputs inputs = job.project.prepare(job.spec, progress);
  if (const auto warning = job.plan || !job.spec.config.walks() || !workload.metric->is_true
                               ? std::nullopt
                               : ood_warning(inputs, job.spec.config)) {
    tell("warning: " + *warning);
  }
  JoinOutcome outcome = join(
      job.project, job.spec,
      [&](const PairTable& pairs) { writer->write(pairs, progress.silent()); }, job.swapped,
      progress);
  writer->commit(progress);
  outcome.plan = job.plan;
  if (options.recall) {
    // Every method decides a pair by the same test, so what was found is a part of the true pairs.
    outcome.recall = {outcome.pairs, job.spec.config.exact() ? outcome.pairs
                                                             : job.project.truth(job.spec)->count(
                                                                   job.spec.asked(), progress)};
    if (!job.plan) warn_of_recall(job, outcome.recall->value());
  } else {
    outcome.estimated_recall = check_recall(job, progress);
  }
  if (report) {
    report->write(join_report(job.project, job.spec, outcome).dump() + "\n");
    report->commit();
  }
  tell(join_summary(job, outcome));
}

}  // namespace

void add_join_command(CLI::App& app) {
  const auto options = std::make_shared<JoinOptions>();
  CLI::App* command = app.add_subcommand("join", "Write all pairs within the threshold");
  add_job_options(*command, options->job, Asks::kThreshold);
  options->job.may_swap = true;
  command->add_option("--output", options->output,
                      "A .csv, .tsv, .jsonl or .npz file, in place of CSV on standard output");
  command->add_option("--report", options->report, "Write the run's figures to this file as JSON");
  command->add_flag("--recall", options->recall, "Measure the recall against the exact join");
  command->add_flag("--with-labels", options->with_labels, "Add the labels of both rows");
  command->callback([options] { run_join_command(*options); });
}

}  // namespace joinscope::cli
