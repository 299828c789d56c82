#pragma once

#include <algorithm>

#include "core/join/walk/decide.hpp"
#include "core/join/walk/expand.hpp"
#include "core/join/walk/greedy.hpp"
#include "core/join/walk/remember.hpp"
#include "core/join/walk/seed.hpp"

namespace joinscope {

/// Answers one query, timed or traced. `lap` is called after the greedy phase and the expansion.
template <class Observer, class Lap>
void answer(Walker<Observer>& walk, RowId query, std::span<const NodeId> inherited, Lap&& lap) {
  walk.start(query);
  if (seed(walk, inherited)) {
    search_greedily(walk);
    lap(Phase::kGreedy);
    decide(walk);
    expand(walk);
    lap(Phase::kExpansion);
  }
  remember(walk);
  std::ranges::sort(walk.matches, {}, &Match::row);
}

/// `config` as it runs on `inputs`: a partial NN-Map brings a tree of anchors, which means soft
/// sharing. Throws unless `inputs` hold all that is needed.
Method checked_config(const JoinInputs& inputs, Method config, const Question& question);

}  // namespace joinscope
