#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <memory>
#include <nlohmann/json.hpp>
#include <optional>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "core/api/files.hpp"
#include "core/api/results.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope::cli {
namespace {

struct DedupFlags {
  JobOptions job;
  std::string keep = kKeepRuleNames.front();
  std::string output;
  std::string kept;
  std::string report;
};

nlohmann::ordered_json dedup_report(const Job& job, const Findings& findings, double seconds,
                                    std::optional<double> recall) {
  const Tally all = tally(findings.fates);
  nlohmann::ordered_json report{
      {"method", nearest_preset(job.spec.config).name},
      {"flags", to_flags(job.spec.config)},
      {"metric", name_of(findings.workload.metric)},
      {"threshold", findings.threshold},
      {"keep", kKeepRuleNames.at(static_cast<std::size_t>(findings.rule))},
      {"rows", all.rows},
      {"kept", all.kept()},
      {"dropped", all.dropped},
      {"build_seconds", job.project.store()->offline_seconds()},
      {"join_seconds", seconds}};
  if (recall) report["estimated_recall"] = *recall;
  for (const Tally& its : findings.by_label)
    report["labels"].push_back(
        {{"label", its.label}, {"rows", its.rows}, {"dropped", its.dropped}});
  return report;
}

/// With all that was typed, filters included, but for where the results go.
std::string as_typed(const CLI::App& command) {
  std::string line = "joinscope-cli " + command.get_name();
  for (const CLI::Option* option : command.get_options()) {
    const std::string flag = option->get_name();
    if (flag == "--output" || flag == "--kept" || flag == "--report") continue;
    for (const std::string& value : option->results())
      line += " " + flag + (option->get_expected_max() == 0 ? "" : " " + shell_word(value));
  }
  return line;
}

std::string dedup_page(const CLI::App& command, const Job& job, const Findings& findings,
                       std::optional<double> recall, const Progress& progress) {
  ReportFacts facts = report_facts(job, findings);
  facts.command = as_typed(command);
  if (const auto warning = recall_warning(recall.value_or(1), job.spec))
    facts.warnings.push_back(*warning);
  facts.nearest =
      std::make_shared<const NearestSample>(findings.workload, job.spec.index.seed, progress);
  return html_report(findings, facts);
}

/// Fails now, and not after the join, for a table that cannot be written.
void try_table(const std::string& path) {
  const RecordWriter unused(path, {});
}

void run_dedup(const CLI::App& command, const DedupFlags& flags) {
  const Progress progress = console_progress();
  try_table(flags.output);
  try_table(lower_case(flags.kept).ends_with(".npy") ? side_data_path(flags.kept).string()
                                                     : flags.kept);
  std::optional<OutputFile> report;
  if (!flags.report.empty()) report.emplace(flags.report);

  const Job job = open_job(flags.job, progress);
  job.project.prepare(job.spec, progress);
  const auto rule =
      static_cast<KeepRule>(std::ranges::find(kKeepRuleNames, flags.keep) - kKeepRuleNames.begin());
  const Stopwatch clock;
  const Findings findings = deduplicate(job.project, job.spec, rule, progress);
  const double seconds = clock.seconds();
  write_fates(flags.output, findings.workload, findings.fates);
  if (!flags.kept.empty())
    write_rows(flags.kept, *findings.workload.queries, kept_rows(findings.fates), progress);

  const std::optional<double> recall =
      job.plan ? job.plan->estimated_recall : check_recall(job, progress);
  if (report) {
    const std::string name = lower_case(flags.report);
    report->write(name.ends_with(".html") || name.ends_with(".htm")
                      ? dedup_page(command, job, findings, recall, progress)
                      : dedup_report(job, findings, seconds, recall).dump() + "\n");
    report->commit();
  }
  const Tally all = tally(findings.fates);
  tell(findings.workload.self_join()
           ? fmt::format("kept {} of {} rows, and dropped {}", all.kept(), all.rows, all.dropped)
           : fmt::format("{} of {} queries have a match in the data, and {} are kept", all.dropped,
                         all.rows, all.kept()));
}

void add_dedup_command(CLI::App& app) {
  const auto flags = std::make_shared<DedupFlags>();
  CLI::App& command =
      *app.add_subcommand("dedup", "Say which rows to keep, so that no two are duplicates");
  add_job_options(command, flags->job, Asks::kThreshold);
  command.add_option("--keep", flags->keep, "Which of two duplicates stays (first)")
      ->check(
          CLI::IsMember(std::vector<std::string>(kKeepRuleNames.begin(), kKeepRuleNames.end())));
  command
      .add_option("--output", flags->output,
                  "A .csv, .tsv or .jsonl file in place of standard output")
      ->type_name("FILE");
  command
      .add_option("--kept", flags->kept,
                  "Write the kept rows: as .npy with their side data, or as a list")
      ->type_name("FILE");
  command
      .add_option("--report", flags->report,
                  "Write the figures as JSON, or a whole report as .html")
      ->type_name("FILE");
  command.callback([&command, flags] { run_dedup(command, *flags); });
}

void add_groups_command(CLI::App& app) {
  auto options = std::make_shared<JobOptions>();
  auto output = std::make_shared<std::string>();
  CLI::App& command =
      *app.add_subcommand("groups", "List the groups of near-duplicates in one set");
  add_job_options(command, *options, Asks::kThreshold);
  command
      .add_option("--output", *output, "A .csv, .tsv or .jsonl file in place of standard output")
      ->type_name("FILE");
  command.callback([options, output] {
    const Progress progress = console_progress();
    try_table(*output);
    const Job job = open_job(*options, progress);
    const Workload workload = job.workload();
    GroupFinder finder(workload);
    join(
        job.project, job.spec, [&](const PairTable& pairs) { finder.add(pairs, progress); }, false,
        progress);
    const std::vector<Group> groups = finder.finish(job.spec.asked().threshold(), progress);
    write_groups(*output, *workload.data, groups);
    check_recall(job, progress);
    if (const auto chains = chain_warning(workload, groups, job.spec.asked().threshold()))
      tell("warning: " + *chains + "; dedup drops only rows that are near a kept one");
    std::size_t rows = 0;
    for (const Group& group : groups) rows += group.rows.size();
    tell(fmt::format("{} groups hold {} of the {} rows", groups.size(), rows,
                     workload.data->rows()));
  });
}

}  // namespace

void add_result_commands(CLI::App& app) {
  add_dedup_command(app);
  add_groups_command(app);
}

}  // namespace joinscope::cli
