#include "core/graph/shared_queries.hpp"

#include <algorithm>
#include <cmath>

#include "core/graph/visited.hpp"

namespace joinscope {
namespace {

/// Every step on a node pays for all its edges.
constexpr std::size_t kMostLinks = 48;

class RankingLinker {
 public:
  RankingLinker(const Space& space, const Graph& graph)
      : space_(space), graph_(graph), links_(graph.size()), led_to_(graph.size()) {}

  void link(std::span<const NodeId> ranking) {
    led_to_.clear();
    for (std::size_t rank = 0; rank < ranking.size(); ++rank) {
      const NodeId node = ranking[rank];
      if (rank > 0 && !led_to_.contains(node)) add_edge(ranking.first(rank), node);
      for (const NodeId next : graph_.edges[node]) led_to_.insert(next);
      for (const NodeId next : links_[node]) led_to_.insert(next);
    }
  }

  [[nodiscard]] const EdgeLists& links() const { return links_; }

 private:
  /// From the nearest host with room, as the shortest edge serves the most other queries.
  void add_edge(std::span<const NodeId> hosts, NodeId node) {
    squares_.resize(hosts.size());
    space_.squared(space_.row(node), hosts, squares_.data());
    Neighbour host{HUGE_VALF, kNoNode};
    for (std::size_t i = 0; i < hosts.size(); ++i) {
      if (links_[hosts[i]].size() < kMostLinks) host = std::min(host, {squares_[i], hosts[i]});
    }
    if (host.node != kNoNode) links_[host.node].push_back(node);
  }

  const Space& space_;
  const Graph& graph_;
  EdgeLists links_;
  Visited led_to_;
  std::vector<float> squares_;
};

}  // namespace

Graph with_rankings_linked(const Space& space, Graph graph, const EdgeLists& rankings,
                           const Progress& progress) {
  RankingLinker linker(space, graph);
  std::size_t longest = 0;
  for (const auto& ranking : rankings) longest = std::max(longest, ranking.size());
  // The first ranks of all queries come first: they matter at every threshold.
  for (std::size_t depth = 4; depth / 4 < longest; depth *= 4) {
    for (const auto& ranking : rankings) {
      progress.check();
      linker.link(std::span(ranking).first(std::min(depth, ranking.size())));
    }
  }
  return with_added_edges(std::move(graph), linker.links());
}

}  // namespace joinscope
