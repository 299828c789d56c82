#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "core/io/bytes/output_file.hpp"
#include "core/io/write/pair_writer.hpp"
#include "core/join/exact/recall.hpp"
#include "core/join/join.hpp"
#include "core/join/model/transpose.hpp"
#include "core/vectors/row_filter.hpp"

namespace joinscope::cli {
namespace {

struct JoinOptions {
  JobOptions job;
  std::string output;
  std::string report;
  bool recall = false;
  bool with_labels = false;
};

struct JoinOutcome {
  JoinStats stats;
  std::size_t pairs = 0;
  std::optional<Recall> recall;
};

JoinOutcome join_into(PairWriter& writer, const Job& job, const JoinInputs& inputs,
                      const Progress& progress) {
  JoinOutcome outcome;
  const auto write = [&](const PairTable& pairs) {
    outcome.pairs += pairs.size();
    writer.write(pairs, progress.silent());
  };
  if (job.swapped) {
    // The user's order is by the other side, so all pairs must be there before the first is
    // written.
    const JoinResult result = run_join(inputs, job.config, job.threshold, {}, progress);
    outcome.stats = result.stats;
    write(transpose(result.pairs, inputs.workload.data->rows()));
  } else {
    outcome.stats = stream_join(inputs, job.config, job.threshold, write, progress);
  }
  writer.commit(progress);
  return outcome;
}

/// Every method decides a pair by the same test, so what was found is a part of the true pairs.
Recall recall_by_count(const Job& job, std::size_t found, const Progress& progress) {
  if (job.config.exact) return {found, found};
  Recall recall{found, 0};
  const auto count = [&](const PairTable& pairs) { recall.total += pairs.size(); };
  stream_join({job.project->workload()}, {.exact = true}, job.threshold, count, progress);
  return recall;
}

nlohmann::ordered_json join_report(const Job& job, const JoinInputs& inputs,
                                   const JoinOutcome& outcome) {
  const JoinStats& stats = outcome.stats;
  nlohmann::ordered_json report{{"method", nearest_method(job.config).name},
                                {"flags", to_flags(job.config)},
                                {"metric", name_of(inputs.workload.metric)},
                                {"threshold", job.threshold},
                                {"queries", stats.queries},
                                {"pairs", outcome.pairs},
                                {"distance_computations", stats.distances},
                                {"build_seconds", job.project->offline_seconds()},
                                {"join_seconds", stats.seconds},
                                {"threads", stats.threads}};
  if (inputs.index) {
    report["index"] = name_of(inputs.index->kind);
    report["hybrid_queries"] = stats.hybrid_queries;
  }
  if (inputs.tree) {
    report["order_seconds"] = stats.order_seconds;
    report["order_distance_computations"] = inputs.tree->distances;
    report["sharing_cache_bytes"] = stats.cache_bytes;
  }
  if (inputs.ood)
    report["ood_ratio"] = ood_ratio(inputs.workload, *inputs.ood, job.config.ood_cutoff);
  if (job.plan) {
    report["estimated_recall"] = job.plan->estimated_recall;
    report["planning_seconds"] = job.planning_seconds;
    report["reason"] = job.plan->reason;
    for (const Trial& trial : job.plan->trials) {
      report["trials"].push_back({{"flags", to_flags(trial.config)},
                                  {"recall", trial.recall},
                                  {"assured_recall", trial.assured_recall},
                                  {"work", trial.work}});
    }
  }
  if (outcome.recall) {
    report["recall"] = outcome.recall->value();
    report["exact_pairs"] = outcome.recall->total;
  }
  return report;
}

std::string join_summary(const Job& job, const JoinOutcome& outcome) {
  const JoinStats& stats = outcome.stats;
  std::string line = fmt::format("{}: {} pairs for {} queries in {:.3f} s", describe(job.config),
                                 outcome.pairs, stats.queries, stats.seconds);
  if (!job.config.exact && stats.queries > 0) {
    line += fmt::format(", {:.1f} distances a query, after {:.2f} s of offline work",
                        static_cast<double>(stats.distances) / static_cast<double>(stats.queries),
                        job.project->offline_seconds());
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
  const Workload& workload = job.project->workload();
  // Both files are opened first, so that a bad path fails before the long work.
  std::optional<OutputFile> report;
  if (!options.report.empty()) report.emplace(options.report);
  const auto writer = open_pair_writer(
      options.output, job.swapped ? with_sides_swapped(workload) : workload, options.with_labels);

  const JoinInputs inputs = job.project->prepare(job.config, progress);
  if (const auto warning = job.plan ? std::nullopt : ood_warning(inputs, job.config)) {
    tell("warning: " + *warning);
  }
  JoinOutcome outcome = join_into(*writer, job, inputs, progress);
  if (options.recall) outcome.recall = recall_by_count(job, outcome.pairs, progress);
  if (report) {
    report->write(join_report(job, inputs, outcome).dump() + "\n");
    report->commit();
  }
  tell(join_summary(job, outcome));
}

}  // namespace

void add_join_command(CLI::App& app) {
  const auto options = std::make_shared<JoinOptions>();
  CLI::App* command = app.add_subcommand("join", "Write all pairs within the threshold");
  add_job_options(*command, options->job);
  command->add_option("--output", options->output,
                      "A .csv, .tsv, .jsonl or .npz file, in place of CSV on standard output");
  command->add_option("--report", options->report, "Write the run's figures to this file as JSON");
  command->add_flag("--recall", options->recall, "Measure the recall against the exact join");
  command->add_flag("--with-labels", options->with_labels, "Add the labels of both rows");
  command->callback([options] { run_join_command(*options); });
}

}  // namespace joinscope::cli
