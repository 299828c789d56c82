#include "core/join/top_k.hpp"

#include <algorithm>
#include <cmath>

#include "core/api/indexes.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/recall.hpp"
#include "core/join/walk/nearest_search.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kOverheadQueries = 200;

/// Ascending by row.
std::vector<Match> as_results(const Workload& workload, const NodeRoles& roles,
                              std::span<const Neighbour> nearest) {
  std::vector<Match> matches;
  matches.reserve(nearest.size());
  for (const Neighbour& near : nearest)
    matches.push_back({roles.data_row(near.node), plain_distance(workload.metric, near.squared)});
  std::ranges::sort(matches, {}, &Match::row);
  return matches;
}

}  // namespace

JoinResult search_all(const JoinInputs& inputs, const Walk& config, std::size_t k,
                      const RunOptions& options, const Progress& progress, bool stop_at_copies) {
  const Stopwatch clock;
  const Workload& workload = inputs.workload;
  const std::vector<RowId> rows = flagged_rows(wanted_queries(workload, options));
  PairCollector pairs(workload.queries->rows(), options.max_pairs);
  JoinResult result{.work = std::vector<QueryWork>(workload.queries->rows())};
  std::vector<NearestSearch<>> searches(thread_count(), NearestSearch(workload, *inputs.index));
  const auto search_run = [&](std::size_t begin, std::size_t end, int worker) {
    NearestSearch<>& search = searches[worker];
    if (stop_at_copies) search.stop_at_copies();
    for (const RowId query : std::span(rows).subspan(begin, end - begin)) {
      pairs.add(worker, query, as_results(workload, search.roles(), search.run(query, config, k)));
      result.work[query] = search.work();
    }
  };
  parallel_for(rows.size(), 16, search_run, progress, "Searching");
  result.pairs = pairs.finish(Nearest{k});
  for (const auto& search : searches) result.stats.distances += search.distances();
  result.stats.queries = rows.size();
  result.stats.work = static_cast<double>(result.stats.distances);
  result.stats.threads = thread_count();
  result.stats.seconds = clock.seconds();
  return result;
}

void trace_search(const JoinInputs& inputs, Trace& trace) {
  NearestSearch<Recorder> search(inputs.workload, *inputs.index);
  std::vector<Match> results =
      as_results(inputs.workload, trace.roles,
                 search.run(trace.query, trace.config.walk(), trace.question.k()));
  trace.events = std::move(search.observer().events);
  trace.work = search.work();
  close_top_k_trace(trace, std::move(results));
}

void close_top_k_trace(Trace& trace, std::vector<Match> results) {
  const Phase phase = trace.config.walks() ? Phase::kGreedy : Phase::kExpansion;
  for (const Match& match : ranked(results)) {
    trace.events.push_back({.kind = EventKind::kMatch,
                            .phase = phase,
                            .node = trace.roles.data_node(match.row),
                            .distance = match.distance,
                            .flag = true});
    trace.threshold =
        std::min(std::nextafter(match.distance, HUGE_VALF), std::numeric_limits<float>::max());
  }
  trace.matches = std::move(results);
}

std::size_t nearest_pairs(const Workload& workload, std::size_t k) {
  const std::size_t offered = offered_rows(workload).size();
  std::size_t pairs = 0;
  for (const RowId query : workload.asked_rows())
    pairs += std::min(k, offered - (workload.self_join() && workload.offers(query) ? 1 : 0));
  return pairs;
}

std::string_view rule_of(const JoinInputs& inputs, const Method& config) {
  if (config.walks()) return follows_faiss(inputs) ? "faiss" : "hnswlib";
  if (config.exact()) return "exact";
  return config.nprobe() > 0 && inputs.workload.data->info().saved.centres ? "ivf" : "cells";
}

TopKSearch search_top_k(const Workload& workload, const Index& index, RowId query,
                        const TopKOptions& options) {
  const JoinInputs inputs{workload.each_way(), IndexPtr(IndexPtr(), &index)};
  TopKSearch result{.trace =
                        trace_query(inputs, Walk{.ef = options.beam}, Nearest{options.k}, query)};
  const Trace& trace = result.trace;
  result.nearest = ranked(trace.matches);
  result.missed =
      lacking(exact_matches(inputs.workload, trace.question, query), trace.matches, true);
  result.foreign_distances = std::ranges::count_if(trace.events, [&](const TraceEvent& event) {
    return event.kind == EventKind::kDistance && !trace.roles.is_data(event.node);
  });
  return result;
}

SearchOverhead measure_search_overhead(const Workload& workload, const Index& own,
                                       const Index& united, const TopKOptions& options,
                                       const Progress& progress) {
  const RunOptions sample{sample_rows(workload.asked_rows(), kOverheadQueries, 1)};
  if (sample.rows->empty()) throw Error("no query takes part");
  const Workload top = workload.each_way();
  const PairTable truth = exact_join(top, Nearest{options.k}, sample, progress).pairs;
  const auto cost_on = [&](const Index& index) {
    const JoinResult found = search_all({top, IndexPtr(IndexPtr(), &index)}, {.ef = options.beam},
                                        options.k, sample, progress);
    return SearchCost{found.stats.work / static_cast<double>(found.stats.queries),
                      measure_recall(found.pairs, truth).value()};
  };
  return {sample.rows->size(),
          static_cast<double>(workload.data->rows()) / static_cast<double>(united.space.size()),
          cost_on(own), cost_on(united)};
}

}  // namespace joinscope
