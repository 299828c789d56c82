#pragma once

#include "core/join/walk/greedy.hpp"

namespace joinscope {

template <class Observer, class Rule>
void add_seeds(Walker<Observer, Rule>& walk, std::span<const NodeId> nodes, SeedSource source) {
  walk.fresh.clear();
  walk.visited.insert(nodes, walk.fresh);
  walk.measure_fresh();
  for (std::size_t i = 0; i < walk.fresh.size(); ++i) {
    walk.note({.kind = EventKind::kSeed, .node = walk.fresh[i], .source = source});
    enqueue_greedy(walk, walk.examine(i, kNoNode), kNoNode);
  }
}

/// The own node is at distance 0 without a computation. In a self-join it is data as well.
template <class Observer, class Rule>
void seed_own_node(Walker<Observer, Rule>& walk) {
  const Neighbour own{0, walk.roles.query_node(walk.query)};
  walk.own_node = own.node;
  walk.visited.insert(own.node);
  walk.note(EventKind::kSeed, own, kNoNode, {.source = SeedSource::kOwnNode});
  if (walk.roles.is_data(own.node)) walk.nearest_data = own;
  if (walk.is_in_range(own)) walk.accept({own, true}, kNoNode);
  walk.note(EventKind::kEnqueue, own);
}

/// Returns false if the map rules out any match.
template <class Observer, class Rule>
bool seed_witnesses(Walker<Observer, Rule>& walk, std::span<const Match> witnesses) {
  // A stored distance is rounded, so one that lies on the threshold is computed again.
  const float limit = plain_distance(walk.inputs.workload.metric, walk.threshold.upper_square());
  for (const Match& witness : witnesses) {
    if (witness.row == kNoRow || witness.distance > limit) break;
    const NodeId node = walk.roles.data_node(witness.row);
    add_seeds(walk, {&node, 1}, SeedSource::kWitness);
  }
  if (walk.work.greedy > 0) return true;
  // Even so, the witness is the best seed there is for the query's children.
  walk.nearest_data = {
      static_cast<float>(walk.inputs.workload.metric->squared(witnesses[0].distance)),
      walk.roles.data_node(witnesses[0].row)};
  walk.work.stop = StopRule::kMapSaysNone;
  walk.note({.kind = EventKind::kStop,
             .node = walk.nearest_data.node,
             .distance = witnesses[0].distance,
             .rule = StopRule::kMapSaysNone});
  return false;
}

/// On each upper layer of HNSW, moves to the nearest neighbour until none is nearer.
template <class Observer, class Rule>
void descend_layers(Walker<Observer, Rule>& walk) {
  walk.phase = Phase::kDescent;
  for (std::size_t layer = walk.graph.layers.size(); layer > 0; --layer) {
    for (NodeId from = kNoNode; from != walk.queue.front().node;) {
      from = walk.queue.front().node;
      walk.note(EventKind::kPop, walk.queue.front(), kNoNode,
                {.count = static_cast<std::uint8_t>(layer)});
      visit_greedily(walk, walk.graph.layers[layer - 1].neighbours(from), from);
    }
  }
}

/// Fills the greedy queue. Returns false if the query is over already.
template <class Observer, class Rule>
bool seed(Walker<Observer, Rule>& walk, std::span<const NodeId> inherited) {
  walk.phase = Phase::kSeed;
  const NnMap* map = walk.config.nnmap ? walk.inputs.nn_map.get() : nullptr;
  const bool covered = map != nullptr && map->covers(walk.query);
  if (covered) {
    if (!seed_witnesses(walk, map->of(walk.query))) return false;
    if (!map->hints) return true;
  }
  if (walk.config.merged && walk.config.sharing != Sharing::kNone) seed_own_node(walk);
  add_seeds(walk, {&walk.graph.entry, 1}, SeedSource::kEntry);
  if (!inherited.empty()) {
    add_seeds(walk, inherited, SeedSource::kParent);
  } else if (!covered && walk.own_node == kNoNode) {
    descend_layers(walk);
  }
  return true;
}

}  // namespace joinscope
