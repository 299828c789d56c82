#pragma once

#include <vector>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// How strongly t-SNE pulls neighbours together: symmetric, and summing to 1.
struct Affinities {
  Adjacency links;
  /// One for each of the links' targets.
  std::vector<float> weights;
};

/// A Gaussian over each node's neighbours in `knn`, as wide as gives it that perplexity.
Affinities find_affinities(const Space& space, const Adjacency& knn, double perplexity,
                           const Progress& progress = {});

}  // namespace joinscope
