#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/vectors/space.hpp"

namespace joinscope {

/// Where `point` belongs in a sorted list. A neighbour compares as
/// one integer, and the search needs no branch: a mispredicted one costs as much as a distance.
template <class Entry>
std::ptrdiff_t sorted_place(std::span<const Entry> list, Neighbour point) {
  const auto key = [](const Neighbour& near) {
    // Under the inner product a square may be negative, and then its bits count the other way.
    const auto bits = std::bit_cast<std::int32_t>(near.squared);
    return std::int64_t{bits ^ (bits >> 31 & INT32_MAX)} << 32U | near.node;
  };
  if (list.empty()) return 0;
  const std::int64_t wanted = key(point);
  std::size_t place = 0;
  for (std::size_t size = list.size(); size > 1; size -= size / 2) {
    place += static_cast<std::size_t>(key(list[place + size / 2 - 1]) < wanted) * (size / 2);
  }
  return static_cast<std::ptrdiff_t>(place) + (key(list[place]) < wanted ? 1 : 0);
}

}  // namespace joinscope
