#include "core/projection/ring_order.hpp"

#include <algorithm>
#include <list>
#include <numeric>

namespace joinscope {
namespace {

/// Grows chains of nodes from the query outward, and splices them where a node links two.
class Chains {
 public:
  Chains(const CentredLayout& layout, const Space& space)
      : layout_(&layout),
        space_(&space),
        leader_(layout.nodes.size(), kNoNode),
        chains_(layout.nodes.size()),
        places_(layout.nodes.size()),
        has_region_(layout.nodes.size()) {}

  void add(std::uint32_t node, bool in_range, std::span<const std::uint32_t> links) {
    leader_[node] = node;
    places_[node] = chains_[node].insert(chains_[node].end(), node);
    has_region_[node] = in_range;
    std::vector<Neighbour> placed;
    for (const std::uint32_t other : links) {
      if (leader_[other] != kNoNode) placed.push_back({apart(node, other), other});
    }
    std::sort(placed.begin(), placed.end());
    for (const Neighbour& other : placed) join(node, other.node, in_range);
  }

  [[nodiscard]] std::vector<std::uint32_t> order() const {
    std::vector<std::uint32_t> all;
    for (const Chain& chain : chains_) all.insert(all.end(), chain.begin(), chain.end());
    return all;
  }

 private:
  using Chain = std::list<std::uint32_t>;

  [[nodiscard]] float apart(std::uint32_t a, std::uint32_t b) const {
    return space_->squared(layout_->nodes[a].node, layout_->nodes[b].node);
  }

  /// The side of `anchor` on which `guest` has the nearer neighbour.
  Chain::iterator beside(Chain& chain, std::uint32_t anchor, std::uint32_t guest) const {
    const auto here = places_[anchor];
    const auto after = std::next(here);
    if (here == chain.begin()) return here;
    if (after == chain.end()) return after;
    return apart(guest, *std::prev(here)) < apart(guest, *after) ? here : after;
  }

  void join(std::uint32_t guest, std::uint32_t anchor, bool within_region) {
    if (leader_[guest] == leader_[anchor]) return;
    if (chains_[leader_[guest]].size() > chains_[leader_[anchor]].size()) std::swap(guest, anchor);
    const std::uint32_t small = leader_[guest];
    const std::uint32_t large = leader_[anchor];
    Chain& host = chains_[large];
    auto place = beside(host, anchor, guest);
    if (!within_region && has_region_[small] && has_region_[large]) {
      place = apart(guest, host.front()) < apart(guest, host.back()) ? host.begin() : host.end();
    }
    for (const std::uint32_t node : chains_[small]) leader_[node] = large;
    has_region_[large] = has_region_[large] || has_region_[small];
    host.splice(place, chains_[small]);
  }

  const CentredLayout* layout_;
  const Space* space_;
  /// For each node, the index of its chain; kNoNode until it is added.
  std::vector<std::uint32_t> leader_;
  std::vector<Chain> chains_;
  std::vector<Chain::iterator> places_;
  std::vector<bool> has_region_;
};

}  // namespace

std::vector<std::vector<std::uint32_t>> undirected_links(const CentredLayout& layout) {
  std::vector<std::vector<std::uint32_t>> links(layout.nodes.size());
  for (const auto& [from, to] : layout.edges) {
    links[from].push_back(to);
    links[to].push_back(from);
  }
  for (auto& list : links) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  return links;
}

std::vector<std::uint32_t> ring_order(const CentredLayout& layout, const Space& space,
                                      double threshold) {
  std::vector<std::uint32_t> outward(layout.nodes.size());
  std::iota(outward.begin(), outward.end(), 0U);
  std::ranges::stable_sort(outward, {}, [&](std::uint32_t place) {
    const CentredNode& node = layout.nodes[place];
    return std::pair(!node.in_range(threshold), node.distance);
  });
  const auto links = undirected_links(layout);
  Chains chains(layout, space);
  for (const std::uint32_t place : outward) {
    chains.add(place, layout.nodes[place].in_range(threshold), links[place]);
  }
  return chains.order();
}

}  // namespace joinscope
