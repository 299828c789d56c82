#pragma once

#include "core/join/walk/walk.hpp"

namespace joinscope {

/// Hard sharing leaves all that was in range, soft sharing the nearest data point, in range or not.
template <class Observer>
void remember(Walker<Observer>& walk) {
  walk.phase = Phase::kRemember;
  walk.shared_seeds.clear();
  const auto keep = [&](const Neighbour& point) {
    walk.shared_seeds.push_back(point.node);
    walk.note(EventKind::kCache, point);
  };
  if (walk.config.sharing == Sharing::kHard) {
    for (const Neighbour& point : walk.in_range) keep(point);
  } else if (walk.config.sharing == Sharing::kSoft && walk.nearest_data.node != kNoNode) {
    keep(walk.nearest_data);
  }
}

}  // namespace joinscope
