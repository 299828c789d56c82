#include "core/analysis/experiments/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/analysis/planner/planner.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// A value for each of the list's, or one run that leaves the setting alone.
std::vector<std::size_t> or_only(const std::vector<std::size_t>& values, std::size_t usual) {
  return values.empty() ? std::vector{usual} : values;
}

void add_variants(const SweepGrid& grid, RunSpec spec, std::vector<RunSpec>& specs) {
  if (!spec.config || spec.config->exact) return specs.push_back(spec);
  JoinConfig& config = *spec.config;
  const std::vector<std::size_t> convergences = or_only(grid.convergences, config.convergence);
  for (const std::size_t beam : or_only(grid.beams, swept_beam(config))) {
    (config.hybrid == Hybrid::kOff ? config.greedy_beam : config.hybrid_beam) = beam;
    for (const std::size_t convergence : convergences) {
      config.convergence = convergence;
      specs.push_back(spec);
    }
  }
}

void check_data_share(double share) {
  if (std::isnan(share) || share <= 0 || share > 1)
    throw UsageError("a share of the data is above 0 and at most 1");
}

Workload with_data_rows(Workload workload, std::span<const RowId> rows) {
  const bool self_join = workload.self_join();
  workload.data = share(workload.data->select(rows));
  workload.data_filter.reset();
  if (!self_join) return workload;
  if (workload.query_filter) {
    RowMask asked;
    for (const RowId row : rows) asked.push_back((*workload.query_filter)[row]);
    workload.query_filter = std::make_shared<const RowMask>(std::move(asked));
  }
  workload.queries = workload.data;
  return workload;
}

}  // namespace

std::size_t swept_beam(const JoinConfig& config) {
  return config.hybrid == Hybrid::kOff ? config.greedy_beam : config.hybrid_beam;
}

std::vector<RunSpec> plan_runs(const SweepGrid& grid) {
  std::vector<RunSpec> specs;
  for (const double threshold : grid.thresholds) {
    for (const RunSpec& method : grid.methods) {
      add_variants(grid, {method.method, method.config, threshold}, specs);
    }
  }
  return specs;
}

SweepRun measure_run(Project& project, TruthStore& truth, const RunSpec& spec,
                     const SweepOptions& options, const Progress& progress) {
  const Workload& workload = project.workload();
  const double offline_before = project.offline_seconds();
  SweepRun run{spec.method, spec.config.value_or(JoinConfig()), spec.threshold};
  if (!spec.config) {
    const Stopwatch clock;
    run.config = plan_join(project, spec.threshold, options.target_recall, progress).config;
    run.planning_seconds = clock.seconds() - (project.offline_seconds() - offline_before);
  }
  const JoinInputs inputs = project.prepare(run.config, progress);
  run.build_seconds = project.offline_seconds() - offline_before;
  const TruthPtr true_pairs = truth.at(spec.threshold, progress);

  progress.report(fmt::format("Timing {} at {}", describe(run.config), spec.threshold), 0);
  const TimedJoin timed = time_join(inputs, run.config, spec.threshold, options.timing, progress);
  if (inputs.index) run.index = inputs.index->kind;
  run.queries = timed.result.stats.queries;
  run.data_rows = offered_rows(workload).size();
  run.pairs = timed.result.pairs.size();
  run.distances = timed.result.stats.distances;
  run.cache_bytes = timed.result.stats.cache_bytes;
  run.time = timed.time;
  run.phases = timed.phases;
  if (inputs.ood) run.ood_ratio = ood_ratio(workload, *inputs.ood, run.config.ood_cutoff);
  run.recall =
      run.config.exact ? RecallEstimate{} : estimate_recall(timed.result.pairs, *true_pairs);
  run.exact_pairs = run.config.exact ? static_cast<double>(run.pairs) : true_pairs->join_size();
  return run;
}

void run_sweep(Project& project, TruthStore& truth, std::span<const RunSpec> specs,
               const SweepOptions& options, const RunSink& sink, const Progress& progress) {
  if (specs.empty()) return;
  // One exact join, at the widest threshold, serves them all.
  truth.at(std::ranges::max(specs, {}, &RunSpec::threshold).threshold, progress.part(0, 0.05));
  const Progress runs = progress.part(0.05, 1);
  const double each = 1 / static_cast<double>(specs.size());
  double done = 0;
  for (const RunSpec& spec : specs) {
    sink(measure_run(project, truth, spec, options, runs.part(done, done + each)));
    done += each;
  }
}

ProjectPtr sample_of_data(const Project& project, double share) {
  check_data_share(share);
  const std::vector<RowId> offered = offered_rows(project.workload());
  const auto count =
      static_cast<std::size_t>(std::ceil(share * static_cast<double>(offered.size())));
  const std::vector<RowId> rows = sample_rows(offered, count, project.options().seed);
  return project.with(with_data_rows(project.workload(), rows), project.options());
}

void run_scaling(Project& project, TruthStore& truth, std::span<const double> shares,
                 std::span<const RunSpec> specs, const SweepOptions& options, const RunSink& sink,
                 const Progress& progress) {
  std::ranges::for_each(shares, check_data_share);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  double done = 0;
  for (const double share : shares) {
    const Progress part = progress.part(done / total, (done + share) / total);
    done += share;
    if (share == 1) {
      run_sweep(project, truth, specs, options, sink, part);
    } else {
      const ProjectPtr sample = sample_of_data(project, share);
      TruthStore sample_truth(sample->workload(), {.seed = project.options().seed});
      run_sweep(*sample, sample_truth, specs, options, sink, part);
    }
  }
}

double cost_of(const SweepRun& run, CostAxis axis) {
  return axis == CostAxis::kTime ? run.time.median : run.distances_per_query();
}

std::vector<SweepRun> pareto_front(std::vector<SweepRun> runs, CostAxis axis) {
  std::ranges::stable_sort(runs, {}, [axis](const SweepRun& run) {
    return std::pair(cost_of(run, axis), -run.recall.value);
  });
  std::vector<SweepRun> front;
  for (SweepRun& run : runs) {
    if (front.empty() || run.recall.value > front.back().recall.value) {
      front.push_back(std::move(run));
    }
  }
  return front;
}

}  // namespace joinscope
