#include "core/nnmap/inserted_score.hpp"

#include <numeric>

#include "core/graph/prune.hpp"

namespace joinscope {

OodScore score_as_inserted(const Index& index, std::span<const Neighbour> nearest) {
  const std::vector<Neighbour> edges = prune(index.space, nearest, nearest.size());
  if (edges.empty()) return {};
  double first_hop = 0;
  double second_hop = 0;
  double linked = 0;
  std::vector<float> squares;
  for (const Neighbour& edge : edges) {
    first_hop += edge.squared;
    const auto onward = index.graph.plain_edges(edge.node);
    if (onward.empty()) continue;
    squares.resize(onward.size());
    index.space.squared(index.space.row(edge.node), onward, squares.data());
    second_hop +=
        std::accumulate(squares.begin(), squares.end(), 0.0) / static_cast<double>(squares.size());
    ++linked;
  }
  return {static_cast<float>(first_hop / static_cast<double>(edges.size())),
          static_cast<float>(linked == 0 ? 0 : second_hop / linked)};
}

}  // namespace joinscope
