#include "core/projection/affinities.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

/// Turns squared distances into probabilities of the given entropy, by bisection on the width.
void calibrate(std::span<float> values, double entropy) {
  if (values.empty()) return;
  const auto [nearest, farthest] = std::ranges::minmax(values);
  const float spread = farthest > nearest ? farthest - nearest : 1;
  for (float& value : values) value = (value - nearest) / spread;
  double low = -7;
  double high = 14;
  double sharpness = 1;
  double total = 1;
  for (int round = 0; round < 10; ++round) {
    const double middle = (low + high) / 2;
    sharpness = std::exp(middle);
    total = 0;
    double weighted = 0;
    for (const float value : values) {
      const float weight = std::exp(static_cast<float>(-sharpness) * value);
      total += weight;
      weighted += weight * value;
    }
    (std::log(total) + sharpness * weighted / total > entropy ? low : high) = middle;
  }
  for (float& value : values) value = static_cast<float>(std::exp(-sharpness * value) / total);
}

Affinities symmetrise(const Adjacency& knn, std::span<const float> conditional) {
  const auto share = [&](NodeId from, NodeId to) {
    const auto list = knn[from];
    const auto place = std::ranges::find(list, to);
    return place == list.end() ? -1 : conditional[knn.offsets()[from] + (place - list.begin())];
  };
  EdgeLists lists = knn.to_lists();
  for (NodeId node = 0; node < knn.size(); ++node) {
    for (const NodeId other : knn[node]) {
      if (share(other, node) < 0) lists[other].push_back(node);
    }
  }
  Affinities result{.links = Adjacency(lists)};
  result.weights.reserve(result.links.edge_count());
  const float scale = 0.5F / static_cast<float>(knn.size());
  for (NodeId node = 0; node < knn.size(); ++node) {
    for (const NodeId other : lists[node]) {
      result.weights.push_back(
          scale * (std::max(share(node, other), 0.0F) + std::max(share(other, node), 0.0F)));
    }
  }
  return result;
}

}  // namespace

Affinities find_affinities(const Space& space, const Adjacency& knn, double perplexity,
                           const Progress& progress) {
  std::vector<float> conditional(knn.edge_count());
  parallel_for(
      knn.size(), 512,
      [&](std::size_t begin, std::size_t end, int /*worker*/) {
        for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
          const auto values = std::span(conditional).subspan(knn.offsets()[node], knn[node].size());
          space.squared(space.row(node), knn[node], values.data());
          calibrate(values, std::log(perplexity));
        }
      },
      progress, "Weighing neighbours");
  return symmetrise(knn, conditional);
}

}  // namespace joinscope
