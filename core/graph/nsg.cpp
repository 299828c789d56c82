#include <algorithm>
#include <optional>

#include "core/graph/beam_search.hpp"
#include "core/graph/both_lists.hpp"
#include "core/graph/builders.hpp"
#include "core/graph/coarse_copy.hpp"
#include "core/graph/islands.hpp"
#include "core/graph/knn_graph.hpp"
#include "core/graph/partition.hpp"
#include "core/graph/prune.hpp"
#include "core/graph/tour.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::string_view kEdgeStage = "Choosing edges";
constexpr std::size_t kTourRanks = 12;
/// Islands lie about equally far from each other, and a search has no steps to spare for a detour
/// between them. So their graph drops an edge only where another leads most of the way.
constexpr float kIslandSlack = 1.5F;

/// The node nearest the mean.
NodeId find_centre(const Space& space) {
  std::vector<float> row(space.dimension());
  std::vector<double> sum(space.dimension());
  const std::size_t stride = 1 + space.size() / 8192;
  double count = 0;
  for (std::size_t node = 0; node < space.size(); node += stride, ++count) {
    space.copy_row(static_cast<NodeId>(node), row);
    for (std::size_t axis = 0; axis < row.size(); ++axis) sum[axis] += row[axis];
  }
  const bool is_whole = space.form().plain().type == ElementType::kUint8;
  for (std::size_t axis = 0; axis < row.size(); ++axis) {
    row[axis] = static_cast<float>(sum[axis] / count);
    if (is_whole) row[axis] = std::round(row[axis]);
  }
  const DistanceKernel measure = best_kernels().of(RowForm{}).squares;
  std::vector<float> squares(space.size());
  parallel_for(space.size(), 4096, [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> values(row.size());
    const auto* other = reinterpret_cast<const std::byte*>(values.data());
    for (std::size_t node = begin; node < end; ++node) {
      space.copy_row(static_cast<NodeId>(node), values);
      measure(reinterpret_cast<const std::byte*>(row.data()), &other, 1, row.size(),
              &squares[node]);
    }
  });
  return static_cast<NodeId>(std::ranges::min_element(squares) - squares.begin());
}

void keep_nodes(std::span<const Neighbour> neighbours, std::vector<NodeId>& list) {
  list = std::vector<NodeId>(neighbours.size());
  std::ranges::transform(neighbours, list.begin(), &Neighbour::node);
}

/// Where a search for `node` measures: in the copy, if that tells it from its nearest.
const Space& space_for(const Space& space, const std::optional<CoarseCopy>& coarse, NodeId node,
                       NodeId nearest) {
  return coarse && coarse->resolves(node, nearest) ? coarse->space() : space;
}

/// The kNN graph, for a search that is followed: it notes each node whose list is read.
struct FollowedLists {
  std::span<const NodeId> operator[](NodeId node) const {
    stands.emplace_back(search.seen().size(), node);
    return knn[node];
  }

  const Adjacency& knn;
  const BeamSearch& search;
  /// How many nodes had been measured when the search came to each.
  mutable std::vector<std::pair<std::size_t, NodeId>> stands;
};

/// The first `searched` of `seen` were met by the search.
void note_candidates(BuildLog& log, NodeId node, const FollowedLists& lists, std::size_t searched) {
  const std::span<const Neighbour> seen = lists.search.seen();
  auto stand = lists.stands.begin();
  NodeId via = kNoNode;
  for (std::size_t i = 0; i < seen.size(); ++i) {
    for (; stand != lists.stands.end() && stand->first <= i; ++stand) via = stand->second;
    if (seen[i].node == node) continue;
    const bool met = i < searched;
    log.note(node, {BuildAct::kCandidate, met ? BuildReason::kSearched : BuildReason::kNeighbour, 0,
                    node, seen[i].node, met ? via : kNoNode});
  }
}

/// A node's candidates are its nearest neighbours, and all that a search for it from the entry
/// measures. Where the kNN graph falls apart, as between two modalities, that search ends at the
/// nearest nodes of the entry's side, which is how the two sides get edges.
EdgeLists choose_edges(const Space& space, const std::optional<CoarseCopy>& coarse,
                       const Adjacency& knn, NodeId entry, const IndexOptions& options, float slack,
                       const Progress& progress, BuildLog* log) {
  EdgeLists edges(space.size());
  const std::vector<NodeId> tour =
      tour_of(space.size(), std::min(knn[0].size(), kTourRanks),
              [&](NodeId node, std::size_t rank) { return knn[node][rank]; });
  std::vector<BeamSearch> searches(thread_count(), BeamSearch(space));

  const auto choose = [&](std::size_t begin, std::size_t end, int worker) {
    std::vector<Neighbour> candidates;
    for (const NodeId node : std::span(tour).subspan(begin, end - begin)) {
      const Space& measured = space_for(space, coarse, node, knn[node].front());
      BeamSearch& search = searches[worker];
      search.measure_in(measured);
      const auto gather = [&](const auto& lists) {
        search.run(lists, measured.row(node), {&entry, 1}, options.build_beam);
        const std::size_t searched = search.seen().size();
        search.measure(measured.row(node), knn[node]);
        return searched;
      };
      if (log != nullptr && log->follows(node)) {
        const FollowedLists lists{knn, search};
        note_candidates(*log, node, lists, gather(lists));
      } else {
        gather(knn);
      }
      take_nearest(search.seen(), node, options.candidates, candidates);
      keep_nodes(prune(measured, candidates, options.max_degree, slack), edges[node]);
      if (log != nullptr) {
        log->note_choice(measured,
                         {node, search.seen(), candidates, edges[node], options.max_degree});
      }
    }
  };
  parallel_for(space.size(), 128, choose, progress, kEdgeStage);
  return edges;
}

/// Every edge gets its reverse; a list that this makes too long is pruned again.
void add_reverse_edges(const Space& space, EdgeLists& edges, std::size_t max_degree, float slack,
                       const Progress& progress, BuildLog* log) {
  if (log != nullptr) log->begin_pass();
  const Adjacency sources = lists_holding(edges.size(), edges.size(),
                                          [&](std::size_t node) { return std::span(edges[node]); });
  const auto shorten = [&](std::size_t begin, std::size_t end, int) {
    std::vector<Neighbour> candidates;
    for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
      const auto own = std::ssize(edges[node]);
      edges[node].reserve(edges[node].size() + sources[node].size());
      for (const NodeId source : sources[node]) {
        if (std::count(edges[node].begin(), edges[node].begin() + own, source) == 0)
          edges[node].push_back(source);
      }
      for (auto i = own; log != nullptr && i < std::ssize(edges[node]); ++i)
        log->note(node, {BuildAct::kLink, BuildReason::kReverse, 0, node, edges[node][i]});
      if (edges[node].size() <= max_degree) continue;
      candidates.clear();
      for (const NodeId other : edges[node]) {
        candidates.push_back({space.squared(node, other), other});
      }
      keep_nodes(prune(space, candidates, max_degree, slack), edges[node]);
      if (log != nullptr)
        log->note_shortening(node, space, {node, candidates, candidates, edges[node], max_degree});
    }
  };
  parallel_for(space.size(), 1024, shorten, progress, kEdgeStage);
}

/// Candidates are all near, so well-separated clusters get no edges between them. This searches
/// for a sample of the nodes from the entry, and gives an edge to each that is missed by far.
/// Data that falls into islands has hubs and dead ends within them too: there every node is
/// searched for, and must be found itself.
void add_routes(const Space& space, const std::optional<CoarseCopy>& coarse, Draft& draft,
                const IndexOptions& options, const Progress& progress, BuildLog* log) {
  constexpr std::size_t kRouteBeam = 8;
  if (log != nullptr) log->begin_pass();
  const bool thorough = !draft.far.empty();
  std::vector<NodeId> targets =
      Random(options.seed, 1)
          .sample(space.size(),
                  thorough ? space.size() : std::max<std::size_t>(space.size() / 16, 2048));
  std::vector<BeamSearch> searches(thread_count(), BeamSearch(space));
  const auto find_host = [&](NodeId target, BeamSearch& search) {
    // The first edge is the shortest. Within twice its length, the search has arrived.
    const NodeId first = draft.edges[target].front();
    const Space& measured = space_for(space, coarse, target, first);
    const float arrived = thorough ? 0 : 4 * measured.squared(target, first);
    search.measure_in(measured);
    const auto nearest = search.run(BothLists{draft.edges, draft.far}, measured.row(target),
                                    {&draft.entry, 1}, kRouteBeam);
    if (nearest.front().squared <= arrived) return kNoNode;
    const auto host = std::ranges::find_if(nearest, [&](const Neighbour& near) {
      return draft.edges[near.node].size() < options.max_degree;
    });
    return host == nearest.end() ? kNoNode : host->node;
  };
  for (std::size_t done = 0; done < targets.size();) {
    progress.report("Adding routes",
                    static_cast<double>(done) / static_cast<double>(targets.size()));
    const auto batch =
        std::span(targets).subspan(done, std::min(1 + done / 16, targets.size() - done));
    // Near nodes have near numbers, and their searches meet the same rows.
    std::ranges::sort(batch);
    std::vector<NodeId> hosts(batch.size());
    parallel_for(batch.size(), 32, [&](std::size_t begin, std::size_t end, int worker) {
      for (std::size_t i = begin; i < end; ++i) hosts[i] = find_host(batch[i], searches[worker]);
    });
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (hosts[i] == kNoNode) continue;
      // An earlier route of this batch may serve this target too.
      const NodeId host = find_host(batch[i], searches.front());
      if (host == kNoNode) continue;
      draft.edges[host].push_back(batch[i]);
      if (log != nullptr) log->note(0, {BuildAct::kLink, BuildReason::kRoute, 0, host, batch[i]});
    }
    done += batch.size();
  }
}

/// With `links_islands`, the islands' entry points get a graph of their own, and so on for groups
/// of them.
Draft build_level(const Space& space, const IndexOptions& options, float slack, bool links_islands,
                  const Progress& progress, BuildLog* log) {
  if (space.size() == 1) return {.edges = EdgeLists(1)};
  Draft draft{.entry = find_centre(space)};
  std::optional<Islands> islands;
  const std::optional<CoarseCopy> coarse = CoarseCopy::of(space, progress.silent());
  {
    const Adjacency knn = build_knn_graph(coarse ? coarse->space() : space, options.knn,
                                          options.seed, progress.part(0, 0.38));
    draft.edges = choose_edges(space, coarse, knn, draft.entry, options, slack,
                               progress.part(0.38, 0.88), log);
    if (links_islands) islands.emplace(space, knn, progress);
  }
  add_reverse_edges(space, draft.edges, options.max_degree, slack, progress.part(0.88, 0.9), log);

  if (islands && !islands->entry_points().empty()) {
    Draft routes = build_level(space.renumbered(islands->entry_points()), options, kIslandSlack,
                               true, progress.part(0.9, 0.96), nullptr);
    for (std::size_t island = 0; island < routes.far.size(); ++island)
      std::ranges::copy(routes.far[island], std::back_inserter(routes.edges[island]));
    draft.far = islands->far_edges(routes.edges, draft.edges, progress);
  }
  add_routes(space, coarse, draft, options, progress.part(0.96, 1), log);
  return draft;
}

/// A graph over several sets stays as published: a query starts at its own node there.
Draft build_nsg(const Space& space, const IndexOptions& options, const Progress& progress,
                BuildLog* log) {
  return build_level(space, options, 1, space.parts().size() == 1, progress, log);
}

/// The build is fastest with near nodes together.
std::vector<NodeId> near_nodes_together(const Space& space, std::vector<NodeId> nodes,
                                        std::uint64_t seed, const Progress& progress) {
  return partition_nodes(space, std::move(nodes), 32, ~seed, progress).order;
}

std::vector<std::size_t> nsg_settings(const IndexOptions& options) {
  return {options.knn, options.max_degree, options.build_beam, options.candidates};
}

std::vector<std::size_t> learned_settings(const IndexOptions& options) {
  std::vector<std::size_t> settings = nsg_settings(options);
  settings.push_back(options.examples);
  return settings;
}

LinkRules nsg_link_rules(const IndexOptions& options, std::size_t /*level*/) {
  return {options.build_beam, options.candidates, options.max_degree, options.max_degree};
}
}  // namespace

const IndexBuilder kNsgBuilder{near_nodes_together, build_nsg, nsg_settings, nsg_link_rules, 2500};
const IndexBuilder kLearnedBuilder{near_nodes_together, build_nsg, learned_settings, nsg_link_rules,
                                   2500};
}  // namespace joinscope
