#include "core/join/top_k.hpp"

#include <algorithm>

#include "core/join/exact/exact.hpp"
#include "core/join/walk/nearest_search.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kOverheadQueries = 200;

template <class Observer>
std::span<const Neighbour> run_top_k(NearestSearch<Observer>& search, RowId query,
                                     const TopKOptions& options) {
  if (options.k == 0) throw UsageError("a search asks for at least one row");
  const auto found = search.run(query, std::max(options.k, options.beam));
  return found.first(std::min(found.size(), options.k));
}

/// The true nearest rows that `found` lacks, ascending by row. A row as near as a true one counts.
std::vector<Match> missed_rows(std::vector<Match> truth, std::span<const Match> found) {
  if (truth.empty()) return truth;
  const float last = truth.back().distance;
  const std::size_t lacking = truth.size() - std::ranges::count_if(found, [&](const Match& hit) {
                                return hit.distance <= last;
                              });
  std::erase_if(truth, [&](const Match& match) {
    return std::ranges::count(found, match.row, &Match::row) > 0;
  });
  truth.resize(std::min(truth.size(), lacking));
  std::ranges::sort(truth, {}, &Match::row);
  return truth;
}

/// `truth` is about the queries of `sample`, in that order. A row as near as a true one counts.
SearchCost search_cost(const Workload& workload, const Index& index, std::span<const RowId> sample,
                       std::span<const std::vector<Match>> truth, const TopKOptions& options,
                       const Progress& progress) {
  NearestSearch search(workload, index);
  double found = 0;
  double total = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    progress.check();
    for (const Neighbour& hit : run_top_k(search, sample[i], options)) {
      found += plain_distance(workload.metric, hit.squared) <= truth[i].back().distance ? 1 : 0;
    }
    total += static_cast<double>(truth[i].size());
  }
  return {static_cast<double>(search.distances()) / static_cast<double>(sample.size()),
          total == 0 ? 1 : found / total};
}

}  // namespace

TopKSearch search_top_k(const Workload& workload, const Index& index, RowId query,
                        const TopKOptions& options) {
  NearestSearch<Recorder> search(workload, index);
  TopKSearch result{.trace = {.query = query, .roles = search.roles()}};
  Trace& trace = result.trace;
  const auto nearest = run_top_k(search, query, options);
  trace.events = std::move(search.observer().events);
  for (const Neighbour& found : nearest) {
    const float distance = plain_distance(workload.metric, found.squared);
    result.nearest.push_back({trace.roles.data_row(found.node), distance});
    trace.events.push_back({.kind = EventKind::kMatch,
                            .phase = Phase::kGreedy,
                            .node = found.node,
                            .distance = distance,
                            .flag = true});
    trace.threshold = distance;
  }
  result.missed = missed_rows(exact_nearest(workload, query, options.k), result.nearest);
  trace.matches = result.nearest;
  std::ranges::sort(trace.matches, {}, &Match::row);
  trace.work.greedy = static_cast<std::uint32_t>(search.distances());
  result.foreign_distances = std::ranges::count_if(trace.events, [&](const TraceEvent& event) {
    return event.kind == EventKind::kDistance && !trace.roles.is_data(event.node);
  });
  return result;
}

SearchOverhead measure_search_overhead(const Workload& workload, const Index& own,
                                       const Index& united, const TopKOptions& options,
                                       const Progress& progress) {
  const std::vector<RowId> asked = workload.asked_rows();
  if (asked.empty()) throw Error("no query takes part");
  const std::vector<RowId> sample = sample_rows(asked, kOverheadQueries, 1);

  std::vector<std::vector<Match>> truth(sample.size());
  const auto scan = [&](std::size_t i, std::size_t /*end*/, int /*worker*/) {
    truth[i] = exact_nearest(workload, sample[i], options.k);
  };
  parallel_for(sample.size(), 1, scan, progress, "Finding the true nearest rows");
  return {sample.size(),
          static_cast<double>(workload.data->rows()) / static_cast<double>(united.space.size()),
          search_cost(workload, own, sample, truth, options, progress),
          search_cost(workload, united, sample, truth, options, progress)};
}

}  // namespace joinscope
