#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <queue>
#include <tuple>

#include "core/api/centred_layout.hpp"

namespace joinscope {

std::vector<Region> in_range_regions(const CentredLayout& layout, double threshold) {
  const std::vector<CentredNode>& nodes = layout.nodes;
  EdgeLists links(nodes.size());
  for (const auto& [from, to] : layout.edges) {
    if (!nodes[from].in_range(threshold) || !nodes[to].in_range(threshold)) continue;
    links[from].push_back(to);
    links[to].push_back(from);
  }
  // Prim's algorithm, by the angle that an edge turns through.
  using RegionOffer = std::tuple<double, std::uint32_t, std::uint32_t>;
  std::priority_queue<RegionOffer, std::vector<RegionOffer>, std::greater<>> offers;
  std::vector<bool> taken(nodes.size());
  std::vector<Region> regions;
  for (std::uint32_t first = 0; first < nodes.size(); ++first) {
    if (taken[first] || !nodes[first].in_range(threshold)) continue;
    Region& region = regions.emplace_back();
    for (offers.emplace(0, first, first); !offers.empty();) {
      const auto [turn, from, to] = offers.top();
      offers.pop();
      if (taken[to]) continue;
      taken[to] = true;
      region.members.push_back(to);
      if (from != to) region.links.emplace_back(from, to);
      for (const std::uint32_t next : links[to]) {
        const double apart = nodes[next].angle - nodes[to].angle;
        if (!taken[next])
          offers.emplace(std::abs(std::remainder(apart, 2 * std::numbers::pi)), to, next);
      }
    }
  }
  std::ranges::stable_sort(regions, std::greater(),
                           [](const Region& r) { return r.members.size(); });
  return regions;
}

}  // namespace joinscope
