#include <algorithm>
#include <ranges>

#include "core/join/join.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/tracer.hpp"
#include "core/join/walk/pipeline.hpp"

namespace joinscope {
namespace {

void no_lap(Phase /*phase*/) {}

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

Tracer::Tracer(const JoinInputs& inputs, const JoinConfig& config, double threshold)
    : inputs_(inputs.each_way()), config_(checked_config(inputs, config)), threshold_(threshold) {}

const std::vector<NodeId>& Tracer::seeds_from(RowId parent, const Progress& progress) {
  std::vector<RowId> unknown;
  for (RowId row = parent; !shared_seeds_.contains(row); row = inputs_.tree->parent[row]) {
    unknown.push_back(row);
  }
  if (unknown.empty()) return shared_seeds_.at(parent);
  Walk<NoObserver> walk(inputs_, config_, threshold_);
  for (const RowId row : std::views::reverse(unknown)) {
    progress.check();
    answer(walk, row, shared_seeds_.at(inputs_.tree->parent[row]), no_lap);
    shared_seeds_[row] = walk.shared_seeds;
  }
  return shared_seeds_.at(parent);
}

Trace Tracer::trace(RowId query, bool cold, const Progress& progress) {
  const Workload& workload = inputs_.workload;
  Trace trace{.query = query, .threshold = threshold_, .config = config_};
  trace.roles = NodeRoles(workload, config_.exact ? Space({workload.data}) : inputs_.index->space);
  if (!wanted_queries(workload, {.rows = std::vector{query}})[query]) return trace;
  if (config_.exact) {
    trace_scan(workload, trace);
    return trace;
  }
  if (config_.shares_work() && !cold) trace.parent = inputs_.tree->parent[query];
  Walk<Recorder> walk(inputs_, config_, threshold_);
  answer(walk, query, seeds_from(trace.parent, progress), no_lap);
  trace.events = std::move(walk.observer.events);
  trace.matches = std::move(walk.matches);
  trace.work = walk.work;
  return trace;
}

std::vector<Match> rows_that_find(const JoinInputs& inputs, const JoinConfig& config,
                                  double threshold, RowId query, std::span<const Match> rows,
                                  const Progress& progress) {
  // Few at a time, as each may have a great many matches.
  constexpr std::size_t kAtOnce = 256;
  std::vector<Match> finders;
  for (std::size_t begin = 0; inputs.workload.self_join() && begin < rows.size();
       begin += kAtOnce) {
    const auto some = rows.subspan(begin, std::min(kAtOnce, rows.size() - begin));
    RunOptions options{std::vector<RowId>(some.size())};
    std::ranges::transform(some, options.rows->begin(), &Match::row);
    const PairTable found =
        run_join(inputs.each_way(), config, threshold, options, progress.silent()).pairs;
    for (const Match& match : some) {
      if (std::ranges::binary_search(found.of(match.row), query, {}, &Match::row))
        finders.push_back(match);
    }
  }
  return finders;
}

Trace trace_query(const JoinInputs& inputs, const JoinConfig& config, double threshold, RowId query,
                  bool cold, const Progress& progress) {
  return Tracer(inputs, config, threshold).trace(query, cold, progress);
}

}  // namespace joinscope
