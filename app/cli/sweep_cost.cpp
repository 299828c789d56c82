#include <CLI/CLI.hpp>
#include <memory>
#include <nlohmann/json.hpp>

#include "app/cli/console.hpp"
#include "app/cli/sweep_commands.hpp"
#include "app/cli/warnings.hpp"
#include "core/api/experiments.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

struct CostFlags {
  TimedJobOptions timed;
  std::size_t rebuilds = 0;
};

struct AdviseFlags {
  InputOptions inputs;
  std::vector<double> thresholds;
  std::vector<double> matches;
};

nlohmann::ordered_json timing_json(const Timing& time) {
  if (time.repeats == 0) return {{"median", time.median}, {"repeats", 0}};
  return {{"median", time.median},
          {"repeats", time.repeats},
          {"fastest", time.fastest},
          {"slowest", time.slowest},
          {"threads", time.threads}};
}

nlohmann::ordered_json cost_json(const OfflineCost& cost) {
  nlohmann::ordered_json json;
  for (const IndexCost& index : cost.indexes) {
    json["indexes"].push_back({{"index", name_of(index.role)},
                               {"nodes", index.nodes},
                               {"edges", index.edges},
                               {"bytes", index.bytes},
                               {"build_seconds", timing_json(index.build)}});
  }
  json["merged_size_overhead"] = number_or_null(cost.merged_size_overhead());
  json["merged_time_overhead"] = number_or_null(cost.merged_time_overhead());
  json["exact_seconds"] = timing_json(cost.exact_join);
  json["exact_seconds_estimated"] = cost.exact_estimated;
  json["methods"] = nlohmann::ordered_json::array();
  for (const MethodCost& method : cost.methods) {
    json["methods"].push_back({{"method", method.run.method},
                               {"offline_seconds", method.offline_seconds},
                               {"join_seconds", timing_json(method.run.time)},
                               {"recall", method.run.recall.value},
                               {"recall_estimated", method.run.recall.estimated},
                               {"break_even_joins", number_or_null(method.break_even_joins)}});
  }
  return json;
}

void run_cost_command(const CostFlags& flags) {
  const Progress progress = console_progress();
  std::vector<RunSpec> specs = chosen_methods(flags.timed);
  const Job job = open_without_method(flags.timed.job, progress);
  fit_methods(specs, flags.timed, job);
  const OfflineOptions options{flags.timed.timing, flags.rebuilds};
  print_json(cost_json(measure_offline_cost(job.project, job.spec, specs, options, {}, progress)));
}

void run_advise_command(AdviseFlags flags) {
  const Progress progress = console_progress();
  const Document opened = open_and_warn(flags.inputs, progress);
  const ThresholdAdvice advice(opened.workload(), opened.spec.index.seed, progress);
  for (const double matches : flags.matches) {
    flags.thresholds.push_back(advice.threshold_for(matches));
  }
  if (flags.thresholds.empty()) flags.thresholds = advice.ladder();
  const ThresholdRange& range = advice.range();
  nlohmann::ordered_json json{
      {"lowest", range.lowest}, {"first", range.first}, {"highest", range.highest}};
  for (const double threshold : flags.thresholds) {
    (void)Threshold(opened.workload(), threshold);  // refuses what is none
    json["thresholds"].push_back(
        {{"threshold", threshold},
         {"expected_pairs", std::llround(advice.expected_pairs(threshold))},
         {"matches_per_query", advice.matches_per_query(threshold)},
         {"fits_in_memory", !advice.memory_warning(threshold)}});
  }
  print_json(json);
}

}  // namespace

void add_cost_command(CLI::App& app) {
  const auto flags = std::make_shared<CostFlags>();
  CLI::App& command =
      *app.add_subcommand("cost", "What the indexes cost, and when they have paid for themselves");
  add_timed_job_options(command, flags->timed);
  command
      .add_option("--rebuilds", flags->rebuilds,
                  "Build each index this often for its time (0: use the recorded time)")
      ->check(CLI::Range(0, 100))
      ->group("Experiment");
  command.callback([flags] { run_cost_command(*flags); });
}

void add_advise_command(CLI::App& app) {
  const auto flags = std::make_shared<AdviseFlags>();
  CLI::App& command =
      *app.add_subcommand("advise", "Suggest thresholds, and estimate the size of their joins");
  add_input_options(command, flags->inputs);
  command.add_option("--thresholds", flags->thresholds, "Estimate the join at these thresholds")
      ->delimiter(',');
  command
      .add_option("--matches-per-query", flags->matches,
                  "Find the thresholds that give about this many matches a query")
      ->delimiter(',');
  command.callback([flags] { run_advise_command(*flags); });
}

}  // namespace joinscope::cli
