#include "core/learning/learned_graph.hpp"

#include <algorithm>
#include <functional>

#include "core/graph/beam_search.hpp"
#include "core/graph/both_lists.hpp"
#include "core/graph/shared_queries.hpp"
#include "core/learning/rankings.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kLearnedDepth = 100;
/// The entry is chosen among so many of the rows that are most often within these first ranks.
constexpr std::size_t kEntryCandidates = 32;
constexpr std::size_t kEntryRanks = 10;
/// Narrower than a join's greedy phase, so that similar queries arrive as well.
constexpr std::size_t kTrialBeam = 4;
constexpr std::size_t kMostRoutes = 32;

/// The candidate that is nearest to the queries on average; the present entry is one.
NodeId entry_for(const Space& space, const Graph& graph, const VectorSet& examples,
                 std::span<const RowId> queries, const EdgeLists& rankings) {
  std::vector<std::size_t> votes(graph.size());
  for (const auto& ranking : rankings) {
    for (const NodeId node : std::span(ranking).first(std::min(ranking.size(), kEntryRanks)))
      ++votes[node];
  }
  std::vector<NodeId> candidates;
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (votes[node] > 0) candidates.push_back(node);
  }
  std::ranges::stable_sort(candidates, std::greater{}, [&](NodeId node) { return votes[node]; });
  candidates.resize(std::min(candidates.size(), kEntryCandidates));
  candidates.insert(candidates.begin(), graph.entry);

  std::vector<double> sums(candidates.size());
  std::vector<float> squares(candidates.size());
  for (const RowId query : queries) {
    space.squared(examples.row(query), candidates, squares.data());
    std::ranges::transform(sums, squares, sums.begin(), std::plus{});
  }
  return candidates[std::ranges::min_element(sums) - sums.begin()];
}

/// Adds to `routes` an edge to each query's nearest node that a search from the entry misses.
void add_missed_routes(const Space& space, const Graph& graph, const VectorSet& examples,
                       std::span<const RowId> queries, const EdgeLists& rankings, EdgeLists& routes,
                       const Progress& progress) {
  const EdgeLists edges = graph.edges.to_lists();
  BeamSearch search(space);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    progress.check();
    if (rankings[i].empty()) continue;
    const auto found = search.run(BothLists{edges, routes}, examples.row(queries[i]),
                                  {&graph.entry, 1}, kTrialBeam);
    if (std::ranges::count(found, rankings[i].front(), &Neighbour::node) > 0) continue;
    const auto host = std::ranges::find_if(
        found, [&](const Neighbour& near) { return routes[near.node].size() < kMostRoutes; });
    if (host != found.end()) routes[host->node].push_back(rankings[i].front());
  }
}

}  // namespace

Index learn_graph(const Index& base, const Workload& examples, const IndexOptions& options,
                  const Progress& progress) {
  const Stopwatch clock;
  const std::vector<RowId> queries =
      sample_rows(examples.asked_rows(), options.examples, options.seed);
  const EdgeLists rankings = rank_data(examples, queries, kLearnedDepth, 0, progress.part(0, 0.8));
  progress.report("Learning edges", 0.8);
  Graph graph = with_rankings_linked(base.space.euclidean(), base.graph, rankings, progress);

  // The examples may be floats where the graph's own rows are bytes.
  const Space space = examples.data_space();
  // A search descends upper layers from the entry that they were built with.
  if (graph.layers.empty())
    graph.entry = entry_for(space, graph, *examples.queries, queries, rankings);
  EdgeLists routes(graph.size());
  // So all stays reachable, and queries of another kind still find their way.
  routes[graph.entry].push_back(base.graph.entry);
  add_missed_routes(space, graph, *examples.queries, queries, rankings, routes, progress);
  graph = with_added_edges(std::move(graph), routes);
  return {base.space, std::move(graph), options, base.build_seconds + clock.seconds()};
}

}  // namespace joinscope
