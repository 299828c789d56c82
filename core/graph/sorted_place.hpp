#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/vectors/space.hpp"

namespace joinscope {

/// A neighbour as one integer of the same order.
using NearKey = std::int64_t;

/// Under the inner product a square may be negative, and then its bits count the other way.
constexpr std::int32_t with_negatives_turned(std::int32_t bits) {
  return bits ^ (bits >> 31 & INT32_MAX);
}
constexpr NearKey key_of(Neighbour near) {
  return NearKey{with_negatives_turned(std::bit_cast<std::int32_t>(near.squared))} << 32U |
         near.node;
}
constexpr Neighbour neighbour_of(NearKey key) {
  return {std::bit_cast<float>(with_negatives_turned(static_cast<std::int32_t>(key >> 32))),
          static_cast<NodeId>(key)};
}

/// Where `point` belongs in a sorted list. The search needs no branch: a mispredicted one costs as
/// much as a distance.
template <class Entry>
std::ptrdiff_t sorted_place(std::span<const Entry> list, Neighbour point) {
  if (list.empty()) return 0;
  const NearKey wanted = key_of(point);
  std::size_t place = 0;
  for (std::size_t size = list.size(); size > 1; size -= size / 2) {
    place += static_cast<std::size_t>(key_of(list[place + size / 2 - 1]) < wanted) * (size / 2);
  }
  return static_cast<std::ptrdiff_t>(place) + (key_of(list[place]) < wanted ? 1 : 0);
}

/// For sorted lists whose entries are each visited once. The node's number is doubled, which keeps
/// the order and frees the lowest bit to say that it waits for its visit.
inline constexpr NearKey kWaiting = 1;
constexpr NearKey waiting_key(float squared, NodeId node) {
  return key_of({squared, node << 1U}) | kWaiting;
}
constexpr NodeId node_of(NearKey key) {
  return neighbour_of(key).node >> 1U;
}
/// Fills the places of such a list that nothing has taken.
inline constexpr NearKey kNoKey = key_of({HUGE_VALF, kNoNode});

}  // namespace joinscope
