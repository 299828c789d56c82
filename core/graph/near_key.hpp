#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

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

/// For sorted lists whose entries are each visited once. The node's number is doubled, which keeps
/// the order and frees the lowest bit to say that it waits for its visit.
inline constexpr NearKey kWaiting = 1;
constexpr NearKey waiting_key(float squared, NodeId node) {
  return key_of({squared, node << 1U}) | kWaiting;
}
constexpr NodeId node_in_key(NearKey key) {
  return neighbour_of(key).node >> 1U;
}
/// Fills the places of such a list that nothing has taken.
inline constexpr NearKey kNoKey = key_of({HUGE_VALF, kNoNode});

}  // namespace joinscope
