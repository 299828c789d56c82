#include <algorithm>
#include <cmath>

#include "core/analysis/experiments/timing.hpp"
#include "core/api/experiments.hpp"
#include "core/graph/index.hpp"
#include "core/join/ground_truth.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

template <class Figure>
std::optional<double> overhead_of(const std::vector<IndexCost>& indexes, Figure figure) {
  if (indexes.size() < 3) return std::nullopt;
  if (!std::ranges::all_of(indexes, [&](const IndexCost& cost) { return figure(cost) > 0; })) {
    return std::nullopt;
  }
  return figure(indexes[2]) / (figure(indexes[0]) + figure(indexes[1])) - 1;
}

IndexCost measure_index(const Project& project, const JoinSpec& base, IndexRole role,
                        std::size_t rebuilds, const Progress& progress) {
  const IndexPtr index = project.index(base, role, progress);
  const double recorded = index->build_seconds;
  IndexCost cost{role, index->graph.size(), index->graph.edges.edge_count(), index->graph.bytes(),
                 Timing{recorded, recorded, recorded}};
  if (rebuilds == 0 || about(index->options.kind).builder == nullptr ||
      index->options.kind == IndexKind::kLearned)
    return cost;
  std::vector<double> seconds;
  while (seconds.size() < rebuilds) {
    const Stopwatch watch;
    build_index(index->space, index->options, progress);
    seconds.push_back(watch.seconds());
  }
  cost.build = summarize_times(std::move(seconds), thread_count());
  return cost;
}

/// Where all queries would take too long, times those of the truth's sample and scales up.
Timing time_exact_join(const Workload& workload, const Truth& truth, const TimingOptions& options,
                       const Progress& progress) {
  JoinInputs inputs{workload};
  double scale = 1;
  if (truth.sample) {
    RowMask asked(workload.queries->rows());
    for (const RowId query : *truth.sample) asked[query] = true;
    inputs.workload.query_filter = std::make_shared<const RowMask>(std::move(asked));
    scale = static_cast<double>(truth.queries) / static_cast<double>(truth.sample->size());
  }
  progress.report("Timing the exact join", 0);
  const Timing time = time_join(inputs, Exact{}, truth.question, options, progress).time;
  return {time.median * scale, time.fastest * scale, time.slowest * scale, time.repeats,
          time.threads};
}

double offline_seconds_of(const Project& project, const JoinSpec& spec,
                          const std::vector<IndexCost>& indexes, const Progress& progress) {
  const Method& config = spec.config;
  if (config.exact()) return 0;
  // A project with the indexes and nothing else shows what the rest of the preparation costs.
  Catalog graphs = project.with_built(spec);
  graphs.maps.clear();
  const Project bare(graphs);
  double seconds = 0;
  for (const IndexCost& index : indexes) {
    const IndexRole walked = config.merged() ? IndexRole::kMerged : IndexRole::kData;
    const bool orders =
        index.role == IndexRole::kQueries && !config.merged() && config.shares_work();
    if (config.walks() && (indexes.size() == 1 || index.role == walked || orders))
      seconds += index.build.median;
  }
  const Stopwatch watch;
  const JoinInputs inputs = bare.prepare(spec, progress);
  const double ordering = inputs.tree ? inputs.tree->seconds : 0;  // counts as part of each join
  return seconds + std::max(watch.seconds() - ordering, 0.0);
}

}  // namespace

std::string_view name_of(IndexRole role) {
  constexpr std::array kNames{"data", "queries", "merged"};
  return kNames.at(static_cast<std::size_t>(role));
}

std::optional<double> break_even_joins(double offline_seconds, double join_seconds,
                                       double exact_seconds) {
  if (join_seconds >= exact_seconds) return std::nullopt;
  return std::max(std::ceil(offline_seconds / (exact_seconds - join_seconds)), 1.0);
}

std::optional<double> OfflineCost::merged_size_overhead() const {
  return overhead_of(indexes,
                     [](const IndexCost& cost) { return static_cast<double>(cost.bytes); });
}

std::optional<double> OfflineCost::merged_time_overhead() const {
  return overhead_of(indexes, [](const IndexCost& cost) { return cost.build.median; });
}

OfflineCost measure_offline_cost(const Project& project, const JoinSpec& base,
                                 std::span<const RunSpec> specs, const OfflineOptions& options,
                                 const std::function<void(const OfflineCost&)>& sink,
                                 const Progress& progress) {
  OfflineCost cost;
  const auto show = [&] {
    if (sink) sink(cost);
  };
  for (const IndexRole role : kIndexRoles) {
    const std::size_t place = cost.indexes.size();
    if (place < options.known.size()) {
      cost.indexes.push_back(options.known[place]);
    } else {
      cost.indexes.push_back(measure_index(project, base, role, options.rebuilds, progress));
      show();
    }
    if (project.workload(base).self_join()) break;
  }
  if (specs.empty()) return cost;

  const TruthPtr true_pairs = project.truth(base)->at(specs.front().question, progress);
  cost.exact_join = time_exact_join(project.workload(base), *true_pairs, options.timing, progress);
  cost.exact_estimated = !true_pairs->exact();
  show();
  const auto add_method = [&](const SweepRun& run) {
    MethodCost method{
        run, offline_seconds_of(project, base.with(run.config), cost.indexes, progress.silent())};
    if (!run.config.exact()) {
      method.break_even_joins =
          break_even_joins(method.offline_seconds, run.time.median, cost.exact_join.median);
    }
    cost.methods.push_back(std::move(method));
    show();
  };
  std::vector<RunSpec> indexed(specs.begin(), specs.end());
  std::erase_if(indexed, [](const RunSpec& spec) { return spec.config && spec.config->exact(); });
  run_sweep(project, base, indexed, options.timing, add_method, progress);
  return cost;
}

}  // namespace joinscope
