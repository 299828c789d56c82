#include "core/graph/prune.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/graph/near_key.hpp"

namespace joinscope {

void take_nearest(std::span<const Neighbour> seen, NodeId node, std::size_t count,
                  std::vector<Neighbour>& nearest) {
  // A histogram of the squares' bits settles all but the few in the last bin, without the
  // branches that make nth_element slow.
  const auto bits = [](const Neighbour& near) {
    return std::bit_cast<std::uint32_t>(near.squared);
  };
  std::uint32_t low = ~0U;
  std::uint32_t high = 0;
  for (const Neighbour& near : seen) {
    low = std::min(low, near.node == node ? ~0U : bits(near));
    high = std::max(high, bits(near));
  }
  constexpr int kBinBits = 9;
  const int shift = std::max<int>(static_cast<int>(std::bit_width(high - low)) - kBinBits, 0);
  constexpr std::uint32_t kBins = 1U << kBinBits;
  const auto bin = [&](const Neighbour& near) {
    return near.node == node ? kBins : (bits(near) - low) >> shift;
  };
  std::array<std::uint32_t, kBins + 1> sizes{};
  for (const Neighbour& near : seen) ++sizes[bin(near)];
  std::uint32_t last = 0;
  std::size_t sure = 0;
  while (last + 1 < kBins && sure + sizes[last] < count) sure += sizes[last++];

  nearest.resize(sure + sizes[last] + 1);
  Neighbour* next_sure = nearest.data();
  std::size_t end = sure;
  for (const Neighbour& near : seen) {
    if (bin(near) == last) nearest[end++] = near;
    *(bin(near) < last ? next_sure : &nearest.back()) = near;
    next_sure += bin(near) < last ? 1 : 0;
  }
  nearest.pop_back();
  if (nearest.size() <= count) return;
  const auto place = [&](std::size_t index) {
    return nearest.begin() + static_cast<std::ptrdiff_t>(index);
  };
  std::nth_element(place(sure), place(count), nearest.end());
  nearest.resize(count);
}

std::vector<Neighbour> prune(const Space& space, std::span<const Neighbour> candidates,
                             std::size_t max_degree, float slack) {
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
    NearKey least = INT64_MAX;
    for (std::size_t i = 0; i < left; ++i) least = std::min(least, key_of({lengths[i], nodes[i]}));
    const Neighbour nearest = neighbour_of(least);
    kept.push_back(nearest);
    space.squared(space.row(nearest.node), {nodes.data(), left}, squares.data());
    std::size_t end = 0;
    for (std::size_t i = 0; i < left; ++i) {
      const bool stays = squares[i] * slack >= lengths[i] && nodes[i] != nearest.node;
      nodes[end] = nodes[i];
      lengths[end] = lengths[i];
      end += stays ? 1 : 0;
    }
    left = end;
  }
  return kept;
}

}  // namespace joinscope
