#include "core/graph/partition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// Puts the half of `nodes` that leans to one random member before the half that leans to another.
void halve(const Space& space, std::span<NodeId> nodes, Random random) {
  const std::size_t first = random.below(nodes.size());
  const std::size_t second = (first + 1 + random.below(nodes.size() - 1)) % nodes.size();
  std::vector<Neighbour> leanings(nodes.size());
  constexpr std::size_t kRun = 32;
  const auto measure = [&](std::size_t begin) {
    std::array<float, kRun> to_first{};
    std::array<float, kRun> to_second{};
    const auto run = nodes.subspan(begin, std::min(kRun, nodes.size() - begin));
    space.squared(space.row(nodes[first]), run, to_first.data());
    space.squared(space.row(nodes[second]), run, to_second.data());
    for (std::size_t i = 0; i < run.size(); ++i) {
      const float leaning = to_first[i] - to_second[i];
      leanings[begin + i] = {std::isnan(leaning) ? 0 : leaning, run[i]};  // both may overflow
    }
  };
  parallel_for(nodes.size(), 128 * kRun, [&](std::size_t begin, std::size_t end, int) {
    for (; begin < end; begin += kRun) measure(begin);
  });
  std::nth_element(leanings.begin(), leanings.begin() + std::ssize(leanings) / 2, leanings.end());
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = leanings[i].node;
}

}  // namespace

Partition partition_nodes(const Space& space, std::vector<NodeId> nodes, std::size_t group_size,
                          std::uint64_t seed, const Progress& progress) {
  std::vector<std::size_t> bounds{0, nodes.size()};
  group_size = std::max<std::size_t>(group_size, 3);
  for (std::size_t largest = nodes.size(); largest > group_size; largest = (largest + 1) / 2) {
    const std::size_t groups = bounds.size() - 1;
    const auto halve_groups = [&](std::size_t begin, std::size_t end, int) {
      for (std::size_t group = begin; group < end; ++group) {
        halve(space, {nodes.data() + bounds[group], nodes.data() + bounds[group + 1]},
              Random(seed, groups + group));
      }
    };
    parallel_for(groups, 1 + groups / 64, halve_groups, progress);
    std::vector<std::size_t> finer{0};
    for (std::size_t group = 0; group < groups; ++group) {
      finer.push_back(bounds[group] + (bounds[group + 1] - bounds[group]) / 2);
      finer.push_back(bounds[group + 1]);
    }
    bounds = std::move(finer);
  }
  return {std::move(nodes), std::move(bounds)};
}

std::vector<NodeId> all_nodes(const Space& space) {
  std::vector<NodeId> nodes(space.size());
  std::iota(nodes.begin(), nodes.end(), 0U);
  return nodes;
}

}  // namespace joinscope
