#include "core/graph/connect.hpp"

#include <algorithm>

#include "core/graph/beam_search.hpp"
#include "core/graph/build_log.hpp"
#include "core/graph/reach.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kConnectBeam = 32;

}  // namespace

void connect_to_entry(const Space& space, EdgeLists& edges, NodeId entry, const Progress& progress,
                      BuildLog* log) {
  std::vector<bool> reached(edges.size());
  mark_reached(edges, entry, reached);
  std::size_t degree_limit = 2;
  for (const auto& list : edges) degree_limit = std::max(degree_limit, list.size());

  BeamSearch search(space);
  std::vector<NodeId> seeds;
  NodeId latest = entry;
  for (NodeId node = 0; node < edges.size(); ++node) {
    if (reached[node]) continue;
    progress.check();
    // A search from reached nodes meets no others.
    seeds.assign({entry});
    std::ranges::copy_if(edges[node], std::back_inserter(seeds),
                         [&](NodeId next) { return reached[next]; });
    const auto nearest = search.run(edges, space.row(node), seeds, kConnectBeam);
    const auto host = std::ranges::find_if(
        nearest, [&](const Neighbour& near) { return edges[near.node].size() < degree_limit; });
    // Where all near nodes are full, a chain keeps any one list from growing without end.
    const NodeId from = host == nearest.end() ? latest : host->node;
    edges[from].push_back(node);
    if (log != nullptr) log->note(0, {BuildAct::kLink, BuildReason::kUnreached, 0, from, node});
    mark_reached(edges, node, reached);
    latest = node;
  }
}

}  // namespace joinscope
