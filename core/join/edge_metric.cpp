#include "core/join/edge_metric.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace joinscope {

std::optional<Metric> other_metric_of_edges(const Graph& graph, const VectorSet& set,
                                            Metric assumed) {
  // Whichever the metric, a node links to the best row near it. Near means within two links here.
  const auto first_links = [&](NodeId node) {
    return graph.edges[node].first(std::min(graph.edges[node].size(), 24UL));
  };
  std::size_t nodes = 0;
  std::vector<std::size_t> linked(Metric::all().size());
  for (NodeId node = 0; node < graph.size(); node += static_cast<NodeId>(1 + graph.size() / 100)) {
    std::vector<NodeId> near(first_links(node).begin(), first_links(node).end());
    for (const NodeId link : first_links(node))
      std::ranges::copy(first_links(link), std::back_inserter(near));
    std::ranges::sort(near);
    near.erase(std::unique(near.begin(), near.end()), near.end());
    std::erase(near, node);
    if (near.empty()) continue;
    ++nodes;
    for (std::size_t i = 0; i < linked.size(); ++i) {
      std::pair<double, NodeId> best{HUGE_VAL, kNoNode};
      for (const NodeId other : near)
        best = std::min(
            best,
            {exact_distance(Metric::all()[i], set.original(), node, set.original(), other), other});
      linked[i] += std::ranges::count(graph.edges[node], best.second);
    }
  }
  const auto best = std::ranges::max_element(linked);
  const std::size_t own = linked[std::ranges::find(Metric::all(), assumed) - Metric::all().begin()];
  if (nodes < 20 || *best <= own + nodes / 10) return std::nullopt;
  return Metric::all()[best - linked.begin()];
}

}  // namespace joinscope
