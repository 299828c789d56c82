#include "core/nnmap/top_k.hpp"

#include <algorithm>

#include "core/join/walk/nearest_search.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kOverheadQueries = 200;

std::span<const Neighbour> run_top_k(NearestSearch& search, RowId query, const TopKOptions& options,
                                     std::vector<TraceEvent>* events = nullptr) {
  if (options.k == 0) throw UsageError("a search asks for at least one row");
  const auto found = search.run(query, std::max(options.k, options.beam), {}, events);
  return found.first(std::min(found.size(), options.k));
}

/// `truth` is about the queries of `sample`, in that order. A row as near as a true one counts.
SearchCost search_cost(const Workload& workload, const Index& index, std::span<const RowId> sample,
                       std::span<const std::vector<float>> truth, const TopKOptions& options,
                       const Progress& progress) {
  NearestSearch search(workload, index);
  double found = 0;
  double total = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    progress.check();
    for (const Neighbour& hit : run_top_k(search, sample[i], options)) {
      found += hit.squared <= truth[i].back() ? 1 : 0;
    }
    total += static_cast<double>(truth[i].size());
  }
  return {static_cast<double>(search.distances()) / static_cast<double>(sample.size()),
          total == 0 ? 1 : found / total};
}

/// The squares of the query's `k` smallest distances, ascending.
std::vector<float> smallest_squares(const Workload& workload, RowId query, std::vector<RowId> rows,
                                    std::size_t k) {
  if (workload.self_join()) std::erase(rows, query);
  std::vector<float> squares(rows.size());
  Space({workload.data}).squared(workload.queries->row(query), rows, squares.data());
  std::vector<float> smallest(std::min(k, squares.size()));
  std::ranges::partial_sort_copy(squares, smallest);
  return smallest;
}

}  // namespace

TopKSearch search_top_k(const Workload& workload, const Index& index, RowId query,
                        const TopKOptions& options) {
  NearestSearch search(workload, index);
  TopKSearch result{.trace = {.query = query, .roles = search.roles()}};
  Trace& trace = result.trace;
  for (const Neighbour& found : run_top_k(search, query, options, &trace.events)) {
    const float distance = plain_distance(workload.metric, found.squared);
    result.nearest.push_back({trace.roles.data_row(found.node), distance});
    trace.events.push_back({.kind = EventKind::kMatch,
                            .phase = Phase::kGreedy,
                            .node = found.node,
                            .distance = distance,
                            .flag = true});
    trace.threshold = distance;
  }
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

  const std::vector<RowId> rows = offered_rows(workload);
  std::vector<std::vector<float>> truth(sample.size());
  const auto scan = [&](std::size_t i, std::size_t /*end*/, int /*worker*/) {
    truth[i] = smallest_squares(workload, sample[i], rows, options.k);
  };
  parallel_for(sample.size(), 1, scan, progress, "Finding the true nearest rows");
  return {sample.size(),
          static_cast<double>(workload.data->rows()) / static_cast<double>(united.space.size()),
          search_cost(workload, own, sample, truth, options, progress),
          search_cost(workload, united, sample, truth, options, progress)};
}

}  // namespace joinscope
