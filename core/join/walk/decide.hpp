#pragma once

#include "core/join/walk/walk.hpp"

namespace joinscope {

/// Chooses between BFS and hybrid search for the expansion.
template <class Observer>
void decide(Walker<Observer>& walk) {
  walk.phase = Phase::kDecide;
  walk.work.hybrid = walk.config.hybrid == Hybrid::kForce;
  float score = kNoDistance;
  if (walk.config.hybrid == Hybrid::kAdaptive) {
    const OodScore& ood = (*walk.inputs.ood)[walk.query];
    walk.work.hybrid = ood.is_ood(walk.config.ood_cutoff);
    if (std::isfinite(ood.value())) score = static_cast<float>(ood.value());
  }
  walk.note({.kind = EventKind::kDecision, .distance = score, .flag = walk.work.hybrid});
}

}  // namespace joinscope
