#pragma once

#include "core/join/walk/walk.hpp"

namespace joinscope {

/// Whether the expansion may start from out-of-range points of the greedy phase.
inline bool reuses_greedy_points(const Walk& config) {
  return config.bridge || config.margin > 1;
}

template <class Observer, class Rule>
void note_offer(Walker<Observer, Rule>& walk, const Offer& offer, const Neighbour& point,
                NodeId from) {
  walk.note(offer.taken ? EventKind::kEnqueue : EventKind::kEvict, point, from);
  if (offer.evicted) walk.note(EventKind::kEvict, *offer.evicted);
}

template <class Observer, class Rule>
void enqueue_greedy(Walker<Observer, Rule>& walk, const Point& point, NodeId from) {
  if (!walk.rule.lets_wait(walk, point)) return;
  const Offer offer = walk.queue.offer(point);
  note_offer(walk, offer, point, from);
  if ((offer.evicted || !offer.taken) && reuses_greedy_points(walk.config)) {
    walk.unexpanded.push_back(offer.evicted.value_or(point));
  }
}

template <class Observer, class Rule>
void visit_greedily(Walker<Observer, Rule>& walk, std::span<const NodeId> neighbours, NodeId from) {
  walk.fresh.clear();
  walk.visited.insert(neighbours, walk.fresh);
  walk.measure_fresh();
  for (std::size_t i = 0; i < walk.fresh.size(); ++i) {
    enqueue_greedy(walk, walk.examine(i, from), from);
  }
}

/// Returns the rule that stops the walk.
template <class Observer, class Rule>
StopRule walk_greedily(Walker<Observer, Rule>& walk) {
  // The own node stands before the queue, so that no identical row can get ahead of it.
  if (walk.own_node != kNoNode) {
    const Neighbour own{0, walk.own_node};
    walk.note(EventKind::kPop, own);
    visit_greedily(walk, walk.graph.edges[own.node], own.node);
  }
  while (!walk.queue.empty()) {
    const Neighbour front = walk.queue.front();
    if (const StopRule stop = walk.rule.stops_at(walk, front); stop != StopRule::kNone) return stop;
    walk.queue.pop();
    walk.note(EventKind::kPop, front);
    visit_greedily(walk, walk.graph.edges[front.node], front.node);
  }
  return StopRule::kQueueEmpty;
}

/// Best-first search, until the walk's rule stops it.
template <class Observer, class Rule>
void search_greedily(Walker<Observer, Rule>& walk) {
  walk.phase = Phase::kGreedy;
  walk.work.stop = walk_greedily(walk);
  if (walk.queue.empty()) {
    walk.note({.kind = EventKind::kStop, .rule = walk.work.stop});
  } else {
    walk.note(EventKind::kStop, walk.queue.front(), kNoNode, {.rule = walk.work.stop});
  }
  if (reuses_greedy_points(walk.config)) {
    const auto waiting = walk.queue.waiting();
    walk.unexpanded.insert(walk.unexpanded.end(), waiting.begin(), waiting.end());
    std::erase_if(walk.unexpanded, [&](const Neighbour& near) { return walk.is_in_range(near); });
  }
}

}  // namespace joinscope
