#include "core/join/join.hpp"
#include "core/join/pair_collector.hpp"
#include "core/join/pipeline.hpp"

namespace joinscope {
namespace {

void no_lap(Phase /*phase*/) {}

/// What the query's parent leaves it in the whole join, by running its ancestors from the top.
std::vector<NodeId> inheritance(const JoinInputs& inputs, const JoinConfig& config,
                                double threshold, RowId parent, const Progress& progress) {
  std::vector<RowId> ancestors;
  for (RowId row = parent; row != kNoRow; row = inputs.tree->parent[row]) ancestors.push_back(row);
  std::vector<NodeId> inherited;
  if (ancestors.empty()) return inherited;
  Walk<NoObserver> walk(inputs, config, threshold);
  for (auto row = ancestors.rbegin(); row != ancestors.rend(); ++row) {
    progress.check();
    answer(walk, *row, inherited, no_lap);
    inherited = walk.legacy;
  }
  return inherited;
}

void trace_scan(const Workload& workload, Trace& trace) {
  const Space space({workload.data});
  const Threshold threshold(workload, trace.threshold);
  for (RowId row = 0; row < space.size(); ++row) {
    if (!workload.reports(trace.query, row)) continue;
    const float squared = space.squared(workload.queries->row(trace.query), row);
    TraceEvent event{.kind = EventKind::kDistance, .phase = Phase::kExpansion, .node = row};
    event.flag = threshold.admits(squared, trace.query, row);
    event.distance = event.flag ? threshold.reported(squared, trace.query, row)
                                : plain_distance(workload.metric, squared);
    trace.events.push_back(event);
    ++trace.work.expansion;
    if (!event.flag) continue;
    event.kind = EventKind::kMatch;
    trace.events.push_back(event);
    trace.matches.push_back({row, event.distance});
  }
}

}  // namespace

Trace trace_query(const JoinInputs& inputs, const JoinConfig& config, double threshold, RowId query,
                  bool cold, const Progress& progress) {
  const Workload& workload = inputs.workload;
  Trace trace{.query = query, .threshold = threshold, .config = checked_config(inputs, config)};
  trace.roles = NodeRoles(workload, config.exact ? Space({workload.data}) : inputs.index->space);
  if (!wanted_queries(workload, {.rows = std::vector{query}})[query]) return trace;
  if (config.exact) {
    trace_scan(workload, trace);
    return trace;
  }
  if (trace.config.shares_work() && !cold) trace.parent = inputs.tree->parent[query];
  Walk<Recorder> walk(inputs, trace.config, threshold);
  answer(walk, query, inheritance(inputs, trace.config, threshold, trace.parent, progress), no_lap);
  trace.events = std::move(walk.observer.events);
  trace.matches = std::move(walk.matches);
  trace.work = walk.work;
  return trace;
}

}  // namespace joinscope
