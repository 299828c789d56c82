// The tasks that time methods, and suggest thresholds to time them at.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/api/experiments.hpp"
#include "core/api/thresholds.hpp"
#include "core/run/asking.hpp"
#include "core/run/runner.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

/// The named methods with the switches that were given. Without a name, the paper's six.
std::vector<RunSpec> chosen_methods(const SettingsRequest& settings,
                                    std::vector<std::string> names) {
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
    OptionChanges switches = method.config.exact() ? OptionChanges() : settings.switches;
    if (method.config.probes())
      std::erase_if(switches, [](const auto& change) { return change.first != "nprobe"; });
    if (method.config.walks()) switches.erase("nprobe");
    const Walk changed = with_changes(method.config, switches).as_walk();
    if (changed.hybrid == Hybrid::kOff && !changed.merged) switches.erase("bridge");
    specs.push_back({std::string(method.name), with_switches(method.config, switches)});
  }
  return specs;
}

/// Poses the runner's question, and puts it to the methods. One that does not fit it is refused if
/// it was named, and else left out.
std::vector<RunSpec> pose_to_methods(Runner& runner, const std::vector<std::string>& names) {
  std::vector<RunSpec> specs = chosen_methods(runner.request.settings, names);
  const bool named = runner.request.settings.method || !names.empty();
  const Document& job = runner.pose_without_method();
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
  return specs;
}

/// One front for each threshold and size of the data: only such runs answer the same question.
void print_fronts(const Runner& runner, const std::vector<SweepRun>& runs, CostAxis axis) {
  for (auto first = runs.begin(); first != runs.end();) {
    const auto last = std::find_if(first, runs.end(), [&](const SweepRun& run) {
      return run.question != first->question || run.data_rows != first->data_rows ||
             run.queries != first->queries;
    });
    for (const SweepRun& run : pareto_front({first, last}, axis))
      runner.print_text(sweep_csv_row(run));
    first = last;
  }
}

Report timing_json(const Timing& time) {
  if (time.repeats == 0) return {{"median", time.median}, {"repeats", 0}};
  return {{"median", time.median},
          {"repeats", time.repeats},
          {"fastest", time.fastest},
          {"slowest", time.slowest},
          {"threads", time.threads}};
}

Report cost_json(const OfflineCost& cost) {
  Report report;
  for (const IndexCost& index : cost.indexes) {
    report["indexes"].push_back({{"index", name_of(index.role)},
                                 {"nodes", index.nodes},
                                 {"edges", index.edges},
                                 {"bytes", index.bytes},
                                 {"build_seconds", timing_json(index.build)}});
  }
  report["merged_size_overhead"] = value_or_null(cost.merged_size_overhead());
  report["merged_time_overhead"] = value_or_null(cost.merged_time_overhead());
  report["exact_seconds"] = timing_json(cost.exact_join);
  report["exact_seconds_estimated"] = cost.exact_estimated;
  report["methods"] = Report::array();
  for (const MethodCost& method : cost.methods) {
    report["methods"].push_back({{"method", method.run.method},
                                 {"offline_seconds", method.offline_seconds},
                                 {"join_seconds", timing_json(method.run.time)},
                                 {"recall", method.run.recall.value},
                                 {"recall_estimated", method.run.recall.estimated},
                                 {"break_even_joins", value_or_null(method.break_even_joins)}});
  }
  return report;
}

}  // namespace

void perform(const task::Sweep& task, Runner& runner) {
  const Progress& progress = runner.progress;
  const OptionChanges switches = runner.request.settings.switches;
  SweepGrid grid = task.grid;
  if (!grid.thresholds.empty()) runner.request.settings.threshold = grid.thresholds.front();
  grid.methods = pose_to_methods(runner, task.methods);
  const Document& job = runner.outcome.document;
  if (job.spec.is_nearest()) {
    if (grid.both_ways)
      throw UsageError("--both-ways needs a threshold: the k nearest are not mutual");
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
    if (runs.empty()) runner.print_text(sweep_csv_header());
    runs.push_back(run);
    if (task.pareto.empty()) runner.print_text(sweep_csv_row(run));
  };
  const auto sweep = [&](const Document& subject) {
    run_scaling(subject.project, subject.spec, task.data_shares, plan_runs(grid), task.timing, take,
                progress);
  };
  for (const double ratio : task.query_ratios) sweep(split_data(job.project, job.spec, ratio));
  if (task.hold_out) sweep(hold_out_queries(job.project, job.spec));
  if (task.query_ratios.empty() && !task.hold_out) sweep(job);
  if (task.pareto.empty()) return;
  print_fronts(runner, runs, task.pareto == "time" ? CostAxis::kTime : CostAxis::kDistances);
}

void perform(const task::Cost& task, Runner& runner) {
  const std::vector<RunSpec> specs = pose_to_methods(runner, task.methods);
  const Document& job = runner.outcome.document;
  runner.print(cost_json(measure_offline_cost(job.project, job.spec, specs,
                                              {task.timing, task.rebuilds}, {}, runner.progress)));
}

void perform(const task::Advise& task, Runner& runner) {
  const Document& opened = runner.open();
  std::vector<double> thresholds = task.thresholds;
  const ThresholdAdvice advice(opened.workload(), opened.spec.index.seed, runner.progress);
  for (const double matches : task.matches) {
    thresholds.push_back(advice.threshold_for(matches));
  }
  if (thresholds.empty()) thresholds = advice.ladder();
  const ThresholdRange& range = advice.range();
  Report report{{"lowest", range.lowest}, {"first", range.first}, {"highest", range.highest}};
  for (const double threshold : thresholds) {
    (void)Threshold(opened.workload(), threshold);  // refuses what is none
    report["thresholds"].push_back(
        {{"threshold", threshold},
         {"expected_pairs", std::llround(advice.expected_pairs(threshold))},
         {"matches_per_query", advice.matches_per_query(threshold)},
         {"fits_in_memory", !advice.memory_warning(threshold)}});
  }
  runner.print(report);
}

}  // namespace joinscope
