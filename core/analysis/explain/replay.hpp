#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/join/model/trace.hpp"

namespace joinscope {

/// What a traversal has done with one node so far.
struct ReplayNode {
  NodeId node = kNoNode;
  /// The place in ReplayState::nodes of the node whose edge led here.
  std::optional<std::uint32_t> from;
  /// The phase that found it.
  Phase phase = Phase::kSeed;
  float distance = kNoDistance;
  bool seed = false;
  bool in_range = false;
  /// Or, in a top-k search, one of the k nearest so far.
  bool match = false;
  /// The descent or the greedy search stood here.
  bool walked = false;
  /// The expansion stood here although it is no data point in range.
  bool bridge = false;
  bool evicted = false;
  bool cached = false;

  bool operator==(const ReplayNode&) const = default;
};

/// A traversal just after one of its events. Numbers that name nodes are places in `nodes`.
struct ReplayState {
  /// In the order in which they were met.
  std::vector<ReplayNode> nodes;
  /// The next to leave comes first.
  std::vector<std::uint32_t> queue;
  /// The node whose neighbours are being visited, and the one that the event is about.
  std::optional<std::uint32_t> standing;
  std::optional<std::uint32_t> subject;
  /// The nearest data point so far.
  std::optional<std::uint32_t> best;
  std::size_t distances = 0;
  std::size_t matches = 0;
  bool hybrid = false;
  /// In a top-k search: the distance of the k-th nearest row so far, once there are k.
  std::optional<float> kth;

  bool operator==(const ReplayState&) const = default;
};

/// Whether the expansion steps on something other than a data point in range.
inline bool is_bridge(const TraceEvent& event) {
  return event.kind == EventKind::kPop && event.phase == Phase::kExpansion && !event.flag;
}

/// Each step of a top-k search at which the k-th nearest distance so far falls, with that distance.
std::vector<std::pair<std::size_t, float>> kth_distances(const Trace& trace);

/// Turns a trace into its state at any step. A state is always rebuilt from the first event, so it
/// cannot depend on how one got to the step.
class Replay {
 public:
  explicit Replay(Trace trace);

  [[nodiscard]] const Trace& trace() const { return trace_; }
  /// After the events 0 to `step`; a step past the end is the last one.
  [[nodiscard]] ReplayState at(std::size_t step) const;
  /// ReplayState::kth alone.
  [[nodiscard]] std::optional<float> kth_at(std::size_t step) const;

 private:
  struct Places {
    std::optional<std::uint32_t> node;
    std::optional<std::uint32_t> from;
  };

  Trace trace_;
  /// One for each event, so that replaying needs no hash table.
  std::vector<Places> places_;
  std::vector<std::pair<std::size_t, float>> kth_;
};

}  // namespace joinscope
