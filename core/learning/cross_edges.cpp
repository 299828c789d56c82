#include "core/learning/cross_edges.hpp"

#include <algorithm>

#include "core/graph/beam_search.hpp"
#include "core/graph/shared_queries.hpp"
#include "core/join/model/method.hpp"
#include "core/join/model/trace.hpp"
#include "core/learning/rankings.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kCrossDepth = 256;
/// Ranking a query takes a pass over the data, so only a sample of a large set is ranked. The links
/// that it brings lead the searches of the others.
constexpr std::size_t kMostRanked = 20'000;
constexpr std::size_t kNearBeam = 8;
constexpr std::size_t kFarBeam = 64;
constexpr std::size_t kFarSeeds = 16;

/// A merged graph's lists without the nodes of other sets.
struct DataLists {
  std::span<const NodeId> operator[](NodeId node) const {
    thread_local std::vector<NodeId> list;
    list.clear();
    for (const NodeId next : graph.edges[node]) {
      if (roles.is_data(next)) list.push_back(next);
    }
    return list;
  }

  const Graph& graph;
  const NodeRoles& roles;
};

/// Gives each query that has no edge in `crossing` yet one to the nearest row that a search finds.
/// A far one starts from `far_seeds` too, as it may have no data neighbour.
void search_crossings(const Index& index, const Workload& workload, const RowMask& is_far,
                      std::span<const NodeId> far_seeds, EdgeLists& crossing,
                      const Progress& progress) {
  const Space space = index.space.under(workload.metric);
  const NodeRoles roles(workload, space);
  const DataLists lists{index.graph, roles};
  const std::vector<RowId> queries = workload.asked_rows();
  std::vector<BeamSearch> searches(thread_count(), BeamSearch(space));
  const auto search = [&](std::size_t begin, std::size_t end, int worker) {
    std::vector<NodeId> seeds;
    for (const RowId query : std::span(queries).subspan(begin, end - begin)) {
      const NodeId node = roles.query_node(query);
      if (!crossing[node].empty()) continue;
      seeds.clear();
      std::ranges::copy(lists[node], std::back_inserter(seeds));
      if (is_far[query]) seeds.insert(seeds.end(), far_seeds.begin(), far_seeds.end());
      const auto found =
          searches[worker].run(lists, space.row(node), seeds, is_far[query] ? kFarBeam : kNearBeam);
      if (!found.empty()) crossing[node].push_back(found.front().node);
    }
  };
  parallel_for(queries.size(), 128, search, progress, "Adding edges to the data");
}

}  // namespace

Index with_cross_edges(const Index& merged, Workload workload, const OodScores& scores,
                       const Progress& progress) {
  const Stopwatch clock;
  workload.query_filter = workload.data_filter = nullptr;
  workload.condition = nullptr;
  const NodeRoles roles(workload, merged.space);
  RowMask is_far(workload.queries->rows());
  std::vector<RowId> ranked;
  for (const RowId query : workload.asked_rows()) {
    is_far[query] = scores[query].is_ood(Walk().ood_cutoff);
    if (is_far[query]) ranked.push_back(query);
  }
  ranked = sample_rows(ranked, kMostRanked, merged.options.seed);
  const EdgeLists rankings =
      rank_data(workload, ranked, kCrossDepth, roles.data_node(0), progress.part(0, 0.7));
  Graph graph = with_rankings_linked(merged.space.euclidean(), merged.graph, rankings, progress);
  Index crossed{merged.space, std::move(graph), merged.options};

  EdgeLists crossing(merged.graph.size());
  std::vector<NodeId> far_seeds;
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    if (rankings[i].empty()) continue;
    crossing[roles.query_node(ranked[i])].push_back(rankings[i].front());
    if (i % (1 + ranked.size() / kFarSeeds) == 0) far_seeds.push_back(rankings[i].front());
  }
  search_crossings(crossed, workload, is_far, far_seeds, crossing, progress.part(0.7, 1));
  crossed.graph = with_added_edges(std::move(crossed.graph), crossing);
  crossed.build_seconds = merged.build_seconds + clock.seconds();
  return crossed;
}

}  // namespace joinscope
