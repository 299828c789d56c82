#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/vectors/space.hpp"

namespace joinscope {

/// Where `point` belongs in a sorted list. Squares are never negative, so a neighbour compares as
/// one integer, and the search needs no branch: a mispredicted one costs as much as a distance.
template <class Entry>
std::ptrdiff_t sorted_place(std::span<const Entry> list, Neighbour point) {
  const auto key = [](const Neighbour& near) {
    return std::uint64_t{std::bit_cast<std::uint32_t>(near.squared)} << 32U | near.node;
  };
  if (list.empty()) return 0;
  const std::uint64_t wanted = key(point);
  std::size_t place = 0;
  for (std::size_t size = list.size(); size > 1; size -= size / 2) {
    place += static_cast<std::size_t>(key(list[place + size / 2 - 1]) < wanted) * (size / 2);
  }
  return static_cast<std::ptrdiff_t>(place) + (key(list[place]) < wanted ? 1 : 0);
}

}  // namespace joinscope
