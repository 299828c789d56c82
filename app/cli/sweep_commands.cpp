#include "app/cli/sweep_commands.hpp"

#include <CLI/CLI.hpp>
#include <memory>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "core/api/experiments.hpp"
#include "core/api/files.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

struct SweepFlags {
  TimedJobOptions timed;
  SweepGrid grid;
  std::vector<double> data_shares;
  std::string pareto;
};

/// One front for each threshold and size of the data: only such runs answer the same question.
void print_fronts(const std::vector<SweepRun>& runs, CostAxis axis) {
  for (auto first = runs.begin(); first != runs.end();) {
    const auto last = std::find_if(first, runs.end(), [&](const SweepRun& run) {
      return run.threshold != first->threshold || run.data_rows != first->data_rows;
    });
    for (const SweepRun& run : pareto_front({first, last}, axis))
      write_file({}, sweep_csv_row(run));
    first = last;
  }
}

void run_sweep_command(SweepFlags flags) {
  const Progress progress = console_progress();
  SweepGrid& grid = flags.grid;
  JobOptions& options = flags.timed.job;
  grid.methods = chosen_methods(flags.timed, 0);
  if (!grid.thresholds.empty()) options.settings.threshold = grid.thresholds.front();
  const Job job = open_without_method(options, progress);
  if (grid.thresholds.empty()) grid.thresholds = {job.threshold()};
  for (const double threshold : grid.thresholds) {
    (void)Threshold(job.workload(), threshold);  // refuses what is none
  }

  std::vector<SweepRun> runs;
  const auto take = [&](const SweepRun& run) {
    if (runs.empty()) write_file({}, sweep_csv_header());
    runs.push_back(run);
    if (flags.pareto.empty()) write_file({}, sweep_csv_row(run));
  };
  run_scaling(job.project, job.spec, flags.data_shares, plan_runs(grid), flags.timed.timing, take,
              progress);
  if (flags.pareto.empty()) return;
  print_fronts(runs, flags.pareto == "time" ? CostAxis::kTime : CostAxis::kDistances);
}

void add_sweep_command(CLI::App& app) {
  const auto flags = std::make_shared<SweepFlags>();
  flags->data_shares = {1};
  CLI::App& command = *app.add_subcommand("sweep", "Time joins over a grid of settings, as CSV");
  add_timed_job_options(command, flags->timed);
  const auto add_list = [&](const std::string& flag, auto& target, const std::string& help) {
    return command.add_option(flag, target, help)->delimiter(',')->group("Experiment");
  };
  const CLI::Range count(1, 1'000'000'000);
  add_list("--thresholds", flags->grid.thresholds, "Thresholds, with commas between them")
      ->excludes("--threshold", "--min-similarity", "--matches-per-query");
  add_list("--beams", flags->grid.beams,
           "Queue sizes: the hybrid queue where there is hybrid search, else the greedy one")
      ->check(count);
  add_list("--convergences", flags->grid.convergences, "Convergence thresholds")
      ->check(count)
      ->excludes("--convergence");
  add_list("--data-shares", flags->data_shares, "Run on these shares of the data, such as 0.1,1");
  command.add_flag("--phases", flags->timed.timing.phases, "Split each time by phase")
      ->group("Experiment");
  command.add_option("--pareto", flags->pareto, "Print only the best runs by recall and this cost")
      ->check(CLI::IsMember({"time", "distances"}))
      ->group("Experiment");
  command.callback([flags] { run_sweep_command(*flags); });
}

}  // namespace

void add_timed_job_options(CLI::App& command, TimedJobOptions& options) {
  add_job_options(command, options.job);
  command.add_option("--methods", options.methods, "Methods, with commas (the paper's six)")
      ->delimiter(',')
      ->excludes("--method")
      ->group("Experiment");
  command.add_option("--repeats", options.timing.repeats, "Timed runs after the warm-up (2 to 9)")
      ->check(CLI::Range(1, 1000))
      ->group("Experiment");
}

std::vector<RunSpec> chosen_methods(const TimedJobOptions& options, double threshold) {
  const SettingsRequest& settings = options.job.settings;
  std::vector<std::string> names = options.methods;
  if (settings.method) names = {*settings.method};
  if (names.empty()) names.assign(kPaperMethods.begin(), kPaperMethods.end());
  std::vector<RunSpec> specs;
  for (const std::string& name : names) {
    if (name == "auto") {
      specs.push_back({name, std::nullopt, threshold});
      continue;
    }
    const Method& method = find_method(name);
    // Switches go to the methods that have a use for them, so that one sweep can mix all kinds.
    SettingsRequest switches = method.config.exact ? SettingsRequest{} : settings;
    const JoinConfig changed = with_changes(method.config, switches.switches);
    if (changed.hybrid == Hybrid::kOff && !changed.merged) switches.switches.erase("bridge");
    specs.push_back({std::string(method.name), switches.applied_to(method.config), threshold});
  }
  return specs;
}

Job open_without_method(JobOptions options, const Progress& progress) {
  options.settings.method = "exact";
  options.settings.switches.clear();
  return open_job(options, progress);
}

nlohmann::ordered_json number_or_null(const std::optional<double>& number) {
  return number ? nlohmann::ordered_json(*number) : nullptr;
}

void add_sweep_commands(CLI::App& app) {
  add_sweep_command(app);
  add_ood_command(app);
  add_versus_command(app);
  add_cost_command(app);
  add_advise_command(app);
}

}  // namespace joinscope::cli
