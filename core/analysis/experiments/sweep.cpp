#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/analysis/experiments/timing.hpp"
#include "core/analysis/planner/checked_join.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/api/experiments.hpp"
#include "core/graph/index.hpp"
#include "core/join/check/estimator.hpp"
#include "core/join/ground_truth.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// Each of `specs` once for each of the values, if there are any.
template <class Value, class Set>
void multiply(std::vector<RunSpec>& specs, const std::vector<Value>& values, Set set) {
  if (values.empty()) return;
  std::vector<RunSpec> more;
  for (const RunSpec& spec : specs) {
    for (const Value& value : values) set(more.emplace_back(spec), value);
  }
  specs = std::move(more);
}

std::vector<RunSpec> variants_of(const SweepGrid& grid, const RunSpec& spec) {
  std::vector<RunSpec> specs{spec};
  if (spec.config && spec.config->walks()) {
    for (const auto& build : grid.builds)
      multiply(specs, build.second,
               [&](RunSpec& run, const OptionValue& value) { run.index[build.first] = value; });
    multiply(specs, grid.beams, [](RunSpec& run, std::size_t beam) {
      Walk& walk = run.config->walk();
      (walk.hybrid == Hybrid::kOff ? walk.greedy_beam : walk.hybrid_beam) = beam;
    });
    multiply(specs, grid.convergences,
             [](RunSpec& run, std::size_t steps) { run.config->walk().convergence = steps; });
    if (spec.question.is_nearest())
      multiply(specs, grid.efs, [](RunSpec& run, std::size_t ef) { run.config->walk().ef = ef; });
  }
  if (spec.config && spec.config->probes())
    multiply(specs, grid.nprobes,
             [](RunSpec& run, std::size_t cells) { run.config = with_width(*run.config, cells); });
  if (grid.both_ways)
    multiply(specs, std::vector{0, 1}, [](RunSpec& run, int way) { run.swapped = way == 1; });
  return specs;
}

/// Two seeded halves of `rows`, each in a random order.
std::array<std::vector<RowId>, 2> halves_of(std::span<const RowId> rows, std::uint64_t seed) {
  if (rows.size() < 2) throw Error("there are too few rows to split");
  std::array<std::vector<RowId>, 2> halves;
  std::size_t dealt = 0;
  for (const std::uint32_t place : Random(seed).sample(rows.size(), rows.size()))
    halves.at(dealt++ % 2).push_back(rows[place]);
  return halves;
}

Document document_like(const Project& project, const JoinSpec& base, const Workload& workload) {
  Document other = document_of(workload, base.index, project.store());
  Catalog catalog = other.project.catalog();
  catalog.examples = project.catalog().examples;
  other.project = Project(std::move(catalog), project.store());
  other.spec.target_recall = base.target_recall;
  other.spec.question = base.question;
  return other;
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

std::size_t swept_beam(const Walk& config) {
  return config.hybrid == Hybrid::kOff ? config.greedy_beam : config.hybrid_beam;
}

std::vector<std::size_t> swept_widths(std::size_t k) {
  std::vector<std::size_t> widths{k};
  while (widths.size() < kSweptBeams.size())
    widths.push_back(std::bit_ceil(widths.back() + 1 + widths.back() / 4));
  return widths;
}

JoinSpec RunSpec::applied_to(const JoinSpec& base) const {
  JoinSpec spec = (swapped ? base.swapped() : base).with(config.value_or(Walk())).at(question);
  spec.automatic = !config;
  spec.index = with_changes(spec.index, index);
  return spec;
}

std::vector<RunSpec> plan_runs(const SweepGrid& grid) {
  std::vector<RunSpec> specs;
  for (std::size_t i = 0; i < std::max<std::size_t>(grid.thresholds.size(), 1); ++i) {
    for (RunSpec method : grid.methods) {
      if (!grid.thresholds.empty()) method.question = Within{grid.thresholds[i]};
      std::ranges::move(variants_of(grid, method), std::back_inserter(specs));
    }
  }
  return specs;
}

SweepRun measure_run(const Project& project, const JoinSpec& base, const RunSpec& spec,
                     const TimingOptions& timing, const Progress& progress) {
  JoinSpec asked = spec.applied_to(base);
  const double offline_before = project.store()->offline_seconds();
  SweepRun run{spec.method, spec.config.value_or(Walk()), spec.question};
  if (!spec.config) {
    const Plan plan = plan_join(project, asked, progress);
    run.config = plan.config;
    run.planning_seconds = plan.seconds;
  }
  asked.config = run.config;
  // A method that tunes itself is timed as it runs once it has passed its check.
  const auto [inputs, method] = as_joined(project, asked, progress);
  run.config = method;
  const Workload& workload = inputs.workload;
  run.build_seconds = project.store()->offline_seconds() - offline_before;
  const TruthPtr true_pairs = project.truth(asked)->at(spec.question, progress);

  progress.report(fmt::format("Timing {} at {}", describe(run.config), describe(spec.question)), 0);
  const TimedJoin timed = time_join(inputs, run.config, spec.question, timing, progress);
  if (inputs.index) {
    run.index = inputs.index->options.kind;
    run.build = inputs.index->options;
  }
  if (spec.question.is_nearest() || run.config.probes())
    run.width = search_width(workload, run.config);
  run.swapped = spec.swapped;
  run.queries = timed.result.stats.queries;
  run.data_rows = offered_rows(workload).size();
  run.pairs = timed.result.pairs.size();
  run.distances = timed.result.stats.distances;
  run.cache_bytes = timed.result.stats.cache_bytes;
  run.time = timed.time;
  run.phases = timed.phases;
  if (inputs.ood) run.ood_ratio = ood_ratio(workload, *inputs.ood, run.config.as_walk().ood_cutoff);
  run.recall =
      run.config.exact() ? RecallEstimate{} : estimate_recall(timed.result.pairs, *true_pairs);
  run.exact_pairs = run.config.exact() ? static_cast<double>(run.pairs) : true_pairs->join_size();
  return run;
}

void run_sweep(const Project& project, const JoinSpec& base, std::span<const RunSpec> specs,
               const TimingOptions& timing, const RunSink& sink, const Progress& progress) {
  if (specs.empty()) return;
  // One exact join, at the widest threshold, serves them all.
  const RunSpec& widest = *std::ranges::max_element(specs, {}, &RunSpec::question);
  project.truth(widest.applied_to(base))->at(widest.question, progress.part(0, 0.05));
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
  return document_like(project, base, with_data_rows(project.workload(base), rows));
}

Document split_data(const Project& project, const JoinSpec& base, double ratio) {
  if (std::isnan(ratio) || ratio <= 0 || ratio > 1)
    throw UsageError("a ratio of queries to data is above 0 and at most 1");
  const Workload whole = project.workload(base);
  auto [data, queries] = halves_of(offered_rows(whole), base.index.seed);
  queries.resize(static_cast<std::size_t>(std::ceil(ratio * static_cast<double>(queries.size()))));
  std::ranges::sort(data);
  std::ranges::sort(queries);
  return document_like(project, base,
                       {.queries = share(whole.data->select(queries)),
                        .data = share(whole.data->select(data)),
                        .metric = whole.metric});
}

Document hold_out_queries(const Project& project, const JoinSpec& base) {
  if (project.catalog().examples) return {project, base};
  Workload workload = project.workload(base);
  if (workload.self_join())
    throw UsageError("a self-join has no queries apart from its data to hold out");
  auto [tried, learned] = halves_of(workload.asked_rows(), base.index.seed);
  std::ranges::sort(tried);
  std::ranges::sort(learned);
  Catalog catalog = project.catalog();
  catalog.examples = share(workload.queries->select(learned));
  workload.queries = share(workload.queries->select(tried));
  workload.query_filter.reset();
  return document_like(Project(std::move(catalog), project.store()), base, workload);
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
