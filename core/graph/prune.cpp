#include "core/graph/prune.hpp"

#include <algorithm>

namespace joinscope {

std::vector<Neighbour> prune(const Space& space, std::span<const Neighbour> candidates,
                             std::size_t max_degree) {
  // The nearest that is left gets an edge and strikes out all that it shadows, in one batch. So
  // few are left after the first that this beats sorting.
  thread_local Buffer<NodeId> nodes;
  thread_local Buffer<float> lengths;
  thread_local Buffer<float> squares;
  nodes.resize(candidates.size());
  lengths.resize(candidates.size());
  squares.resize(candidates.size());
  std::ranges::transform(candidates, nodes.begin(), &Neighbour::node);
  std::ranges::transform(candidates, lengths.begin(), &Neighbour::squared);

  std::vector<Neighbour> kept;
  kept.reserve(std::min(max_degree, candidates.size()));
  for (std::size_t left = candidates.size(); left > 0 && kept.size() < max_degree;) {
    Neighbour nearest{lengths[0], nodes[0]};
    for (std::size_t i = 1; i < left; ++i) nearest = std::min(nearest, {lengths[i], nodes[i]});
    kept.push_back(nearest);
    space.squared(space.row(nearest.node), {nodes.data(), left}, squares.data());
    std::size_t end = 0;
    for (std::size_t i = 0; i < left; ++i) {
      const bool stays = squares[i] >= lengths[i] && nodes[i] != nearest.node;
      nodes[end] = nodes[i];
      lengths[end] = lengths[i];
      end += stays ? 1 : 0;
    }
    left = end;
  }
  return kept;
}

}  // namespace joinscope
