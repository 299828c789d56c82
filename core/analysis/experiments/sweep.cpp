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

SweepRun measure_run(const Project& project, const JoinSpec& base, const RunSpec& spec,
                     const TimingOptions& timing, const Progress& progress) {
  const Workload workload = project.workload(base);
  const double offline_before = project.store()->offline_seconds();
  SweepRun run{spec.method, spec.config.value_or(JoinConfig()), spec.threshold};
  if (!spec.config) {
    const Plan plan = plan_join(project, spec.applied_to(base), progress);
    run.config = plan.config;
    run.planning_seconds = plan.seconds;
  }
  const JoinInputs inputs = project.prepare(base.with(run.config), progress);
  run.build_seconds = project.store()->offline_seconds() - offline_before;
  const TruthPtr true_pairs = project.truth(base)->at(spec.threshold, progress);

  progress.report(fmt::format("Timing {} at {}", describe(run.config), spec.threshold), 0);
  const TimedJoin timed = time_join(inputs, run.config, spec.threshold, timing, progress);
  if (inputs.index) run.index = inputs.index->options.kind;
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

void run_sweep(const Project& project, const JoinSpec& base, std::span<const RunSpec> specs,
               const TimingOptions& timing, const RunSink& sink, const Progress& progress) {
  if (specs.empty()) return;
  // One exact join, at the widest threshold, serves them all.
  project.truth(base)->at(std::ranges::max(specs, {}, &RunSpec::threshold).threshold,
                          progress.part(0, 0.05));
  const Progress runs = progress.part(0.05, 1);
  const double each = 1 / static_cast<double>(specs.size());
  double done = 0;
  for (const RunSpec& spec : specs) {
    sink(measure_run(project, base, spec, timing, runs.part(done, done + each)));
    done += each;
  }
}

Document sample_of_data(const Project& project, const JoinSpec& base, double share) {
  check_data_share(share);
  const std::vector<RowId> offered = offered_rows(project.workload(base));
  const auto count =
      static_cast<std::size_t>(std::ceil(share * static_cast<double>(offered.size())));
  const std::vector<RowId> rows = sample_rows(offered, count, base.index.seed);
  Document sample =
      document_of(with_data_rows(project.workload(base), rows), base.index, project.store());
  sample.spec.target_recall = base.target_recall;
  return sample;
}

void run_scaling(const Project& project, const JoinSpec& base, std::span<const double> shares,
                 std::span<const RunSpec> specs, const TimingOptions& timing, const RunSink& sink,
                 const Progress& progress) {
  std::ranges::for_each(shares, check_data_share);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  double done = 0;
  for (const double share : shares) {
    const Progress part = progress.part(done / total, (done + share) / total);
    done += share;
    if (share == 1) {
      run_sweep(project, base, specs, timing, sink, part);
    } else {
      const Document sample = sample_of_data(project, base, share);
      run_sweep(sample.project, sample.spec, specs, timing, sink, part);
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
