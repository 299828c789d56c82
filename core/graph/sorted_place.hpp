#pragma once

#include <cstddef>
#include <span>

#include "core/graph/near_key.hpp"

namespace joinscope {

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

}  // namespace joinscope
