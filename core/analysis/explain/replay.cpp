#include "core/api/replay.hpp"

#include <algorithm>
#include <queue>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace joinscope {
namespace {

void record_event(const TraceEvent& event, ReplayNode& node) {
  if (event.distance != kNoDistance) {
    node.distance = event.distance;
    node.in_range = node.in_range || event.flag;
  }
  node.seed = node.seed || event.kind == EventKind::kSeed;
  node.match = (node.match || event.kind == EventKind::kMatch || event.kind == EventKind::kKeep) &&
               event.kind != EventKind::kDrop;
  node.cached = node.cached || event.kind == EventKind::kCache;
  node.bridge = node.bridge || is_bridge(event);
  node.walked = node.walked || (event.kind == EventKind::kPop && event.phase != Phase::kExpansion);
  if (event.kind == EventKind::kEvict) node.evicted = true;
  if (event.kind == EventKind::kEnqueue) node.evicted = false;
}

/// When each node joined the queue, counted from 1; 0 for one that is not waiting.
using Arrivals = std::vector<std::size_t>;

/// The greedy queue is in order of distance. In the expansion, what is in range or within its
/// margin comes first, as it arrived, and then the hybrid beam by distance.
std::vector<std::uint32_t> queue_of(const ReplayState& state, const Arrivals& arrivals,
                                    const Trace& trace, bool expanding) {
  const bool has_margin =
      (state.hybrid && trace.config.as_walk().bridge) || trace.config.as_walk().margin > 1;
  const double reach = has_margin ? trace.threshold * trace.config.as_walk().margin : 0;
  std::vector<std::uint32_t> queue;
  for (std::uint32_t place = 0; place < arrivals.size(); ++place) {
    if (arrivals[place] != 0) queue.push_back(place);
  }
  std::ranges::sort(queue, {}, [&](std::uint32_t place) {
    const ReplayNode& node = state.nodes[place];
    const bool in_turn = expanding && (node.in_range || node.distance < reach);
    return std::tuple(in_turn ? arrivals[place] : SIZE_MAX, node.distance, node.node);
  });
  return queue;
}

}  // namespace

std::vector<std::pair<std::size_t, float>> kth_distances(const Trace& trace) {
  std::vector<std::pair<std::size_t, float>> falls;
  std::priority_queue<float> kept;
  for (std::size_t step = 0; trace.is_nearest() && step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind == EventKind::kDrop) kept.pop();
    if (event.kind != EventKind::kKeep) continue;
    kept.push(event.distance);
    if (kept.size() == trace.question.k()) falls.emplace_back(step, kept.top());
  }
  return falls;
}

std::optional<float> Replay::kth_at(std::size_t step) const {
  const auto later =
      std::ranges::upper_bound(kth_, step, {}, &std::pair<std::size_t, float>::first);
  return later == kth_.begin() ? std::nullopt : std::optional(std::prev(later)->second);
}

Replay::Replay(Trace trace) : trace_(std::move(trace)), kth_(kth_distances(trace_)) {
  std::unordered_map<NodeId, std::uint32_t> known;
  places_.reserve(trace_.events.size());
  for (const TraceEvent& event : trace_.events) {
    Places places;
    if (const auto from = known.find(event.from); from != known.end()) places.from = from->second;
    if (event.node != kNoNode) {
      places.node =
          known.emplace(event.node, static_cast<std::uint32_t>(known.size())).first->second;
    }
    places_.push_back(places);
  }
}

ReplayState Replay::at(std::size_t step) const {
  ReplayState state{.kth = kth_at(step)};
  Arrivals arrivals;
  bool expanding = false;
  for (std::size_t now = 0; now <= step && now < places_.size(); ++now) {
    const TraceEvent& event = trace_.events[now];
    if (!expanding && event.phase >= Phase::kExpansion) {
      expanding = true;
      std::ranges::fill(arrivals, 0);
    }
    // A top-k search starts the base layer with an empty queue.
    if (trace_.is_nearest() && now > 0 && event.phase == Phase::kGreedy &&
        trace_.events[now - 1].phase == Phase::kDescent)
      std::ranges::fill(arrivals, 0);
    if (event.kind == EventKind::kDecision) state.hybrid = event.flag;
    if (event.kind == EventKind::kStop || event.kind == EventKind::kCache) state.standing.reset();
    state.subject = places_[now].node;
    if (!state.subject) continue;

    const std::uint32_t place = *state.subject;
    if (place == state.nodes.size()) {
      state.nodes.push_back({.node = event.node, .from = places_[now].from, .phase = event.phase});
      arrivals.push_back(0);
    }
    // A decision's number is an OOD score, not a distance.
    if (event.kind != EventKind::kDecision) record_event(event, state.nodes[place]);
    if (event.kind == EventKind::kEnqueue) arrivals[place] = now + 1;
    if (event.kind == EventKind::kPop || event.kind == EventKind::kEvict) arrivals[place] = 0;
    if (event.kind == EventKind::kPop) state.standing = place;
    if (event.kind == EventKind::kMatch) ++state.matches;
    if (event.kind == EventKind::kDistance) {
      ++state.distances;
      const bool nearer = !state.best || event.distance < state.nodes[*state.best].distance;
      if (nearer && trace_.roles.is_data(event.node)) state.best = place;
    }
  }
  state.queue = queue_of(state, arrivals, trace_, expanding);
  return state;
}

}  // namespace joinscope
