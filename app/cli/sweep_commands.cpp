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
  std::vector<double> query_ratios;
  bool hold_out = false;
};

/// One front for each threshold and size of the data: only such runs answer the same question.
void print_fronts(const std::vector<SweepRun>& runs, CostAxis axis) {
  for (auto first = runs.begin(); first != runs.end();) {
    const auto last = std::find_if(first, runs.end(), [&](const SweepRun& run) {
      return run.question != first->question || run.data_rows != first->data_rows ||
             run.queries != first->queries;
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
  grid.methods = chosen_methods(flags.timed);
  if (!grid.thresholds.empty()) options.settings.threshold = grid.thresholds.front();
  const Job job = open_without_method(options, progress);
  fit_methods(grid.methods, flags.timed, job);
  if (job.spec.is_nearest()) {
    if (grid.both_ways)
      throw UsageError("--both-ways needs a threshold: the k nearest are not mutual");
    const OptionChanges& switches = options.settings.switches;
    if (grid.efs.empty() && !switches.contains("ef")) grid.efs = swept_widths(job.spec.asked().k());
    if (grid.nprobes.empty() && !switches.contains("nprobe") &&
        library_config(job.workload()).probes())
      grid.nprobes.assign(kSweptProbes.begin(), kSweptProbes.end());
  }
  if (job.spec.is_nearest() ? !grid.beams.empty() || !grid.convergences.empty() : !grid.efs.empty())
    throw UsageError("--beams and --convergences go with a threshold, and --efs with -k");
  for (const double threshold : grid.thresholds) {
    (void)Threshold(job.workload(), threshold);  // refuses what is none
  }

  std::vector<SweepRun> runs;
  const auto take = [&](const SweepRun& run) {
    if (runs.empty()) write_file({}, sweep_csv_header());
    runs.push_back(run);
    if (flags.pareto.empty()) write_file({}, sweep_csv_row(run));
  };
  const auto sweep = [&](const Document& subject) {
    run_scaling(subject.project, subject.spec, flags.data_shares, plan_runs(grid),
                flags.timed.timing, take, progress);
  };
  for (const double ratio : flags.query_ratios) sweep(split_data(job.project, job.spec, ratio));
  if (flags.hold_out) sweep(hold_out_queries(job.project, job.spec));
  if (flags.query_ratios.empty() && !flags.hold_out) sweep(job);
  if (flags.pareto.empty()) return;
  print_fronts(runs, flags.pareto == "time" ? CostAxis::kTime : CostAxis::kDistances);
}

/// A list for each of the options that shape a graph.
void add_build_lists(CLI::App& command, SweepGrid& grid) {
  const auto take_kinds = [&grid](const std::vector<std::string>& names) {
    for (const std::string& name : names)
      grid.builds["kind"].emplace_back(std::string(name_of(index_kind_named(name))));
  };
  command
      .add_option_function<std::vector<std::string>>("--indexes", take_kinds,
                                                     "Kinds of graph, such as nsg,learned")
      ->delimiter(',')
      ->excludes("--index")
      ->group("Experiment");
  for (const Option<IndexOptions>& option : options_of<IndexOptions>()) {
    if (option.flag.empty() || option.key == "seed") continue;
    const auto take = [&grid, &option](const std::vector<std::uint64_t>& values) {
      for (const std::uint64_t value : values)
        grid.builds[std::string(option.key)].emplace_back(option.as_count(value));
    };
    const std::string flag(option.flag);
    command.add_option_function<std::vector<std::uint64_t>>(flag + "s", take, "Values of " + flag)
        ->delimiter(',')
        ->excludes(flag)
        ->group("Experiment");
  }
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
      ->excludes("--threshold", "--min-similarity", "--min-product", "--matches-per-query", "-k");
  add_list("--beams", flags->grid.beams,
           "Queue sizes: the hybrid queue where there is hybrid search, else the greedy one")
      ->check(count);
  add_list("--convergences", flags->grid.convergences, "Convergence thresholds")
      ->check(count)
      ->excludes("--convergence");
  add_list("--data-shares", flags->data_shares, "Run on these shares of the data, such as 0.1,1");
  add_list("--efs", flags->grid.efs, "With -k: search widths (from k up)")->check(count);
  add_list("--nprobes", flags->grid.nprobes, "How many cells to probe, as of a saved IVF index")
      ->check(count);
  add_build_lists(command, flags->grid);
  auto* ratios = add_list("--query-ratios", flags->query_ratios,
                          "Join half of the data with this share of the other half, such as 0.1,1");
  command
      .add_flag("--hold-out", flags->hold_out,
                "Join half of the queries, and let a learned graph learn from the rest")
      ->excludes(ratios)
      ->group("Experiment");
  command
      .add_flag("--both-ways", flags->grid.both_ways, "Make each run with the sides swapped too")
      ->group("Experiment");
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

std::vector<RunSpec> chosen_methods(const TimedJobOptions& options) {
  const SettingsRequest& settings = options.job.settings;
  std::vector<std::string> names = options.methods;
  if (settings.method) names = {*settings.method};
  if (names.empty()) names.assign(kPaperMethods.begin(), kPaperMethods.end());
  std::vector<RunSpec> specs;
  for (const std::string& name : names) {
    if (name == "auto") {
      specs.push_back({name, std::nullopt});
      continue;
    }
    const Preset& method = find_preset(name);
    // Switches go to the methods that have a use for them, so that one sweep can mix all kinds.
    SettingsRequest switches = method.config.exact() ? SettingsRequest{} : settings;
    if (method.config.probes())
      std::erase_if(switches.switches, [](const auto& change) { return change.first != "nprobe"; });
    if (method.config.walks()) switches.switches.erase("nprobe");
    const Walk changed = with_changes(method.config, switches.switches).as_walk();
    if (changed.hybrid == Hybrid::kOff && !changed.merged) switches.switches.erase("bridge");
    specs.push_back({std::string(method.name), switches.applied_to(method.config)});
  }
  return specs;
}

void fit_methods(std::vector<RunSpec>& specs, const TimedJobOptions& options, const Job& job) {
  const bool named = options.job.settings.method || !options.methods.empty();
  const Workload workload = job.workload();
  std::erase_if(specs, [&](const RunSpec& spec) {
    const auto reason =
        spec.config ? refusal(*spec.config, workload, job.spec.question) : std::nullopt;
    if (reason && named) throw UsageError(fmt::format("{}: {}", spec.method, *reason));
    return reason.has_value();
  });
  if (const Method saved = library_config(workload);
      !named && job.spec.is_nearest() && saved.probes())
    specs.insert(specs.begin(), {std::string(nearest_preset(saved).name), saved});
  for (RunSpec& spec : specs) spec.question = job.spec.asked();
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
