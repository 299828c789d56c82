#pragma once

#include <span>
#include <vector>

#include "core/vectors/space.hpp"

namespace joinscope {

/// Fills `nearest` with the `count` nearest of `seen` other than `node`, in any order.
void take_nearest(std::span<const Neighbour> seen, NodeId node, std::size_t count,
                  std::vector<Neighbour>& nearest);

/// The relative-neighbourhood rule: a candidate gets an edge unless a nearer one that already has
/// an edge is closer to it than the node is. `candidates` are distinct, in any order, and do not
/// include the node. The result has the nearest first. With a `slack` above 1 the other must be
/// closer by that factor, in squares.
std::vector<Neighbour> prune(const Space& space, std::span<const Neighbour> candidates,
                             std::size_t max_degree, float slack = 1);

}  // namespace joinscope
