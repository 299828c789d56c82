// One query, step by step.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/api/project.hpp"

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

/// Every step of one query, as it runs in the whole join. With `cold`, it inherits no seeds.
Trace trace(const Project& project, const JoinSpec& spec, RowId query, bool cold = false,
            const Progress& progress = {});

/// One query under one spec, with all that is needed to draw and explain it.
struct QueryRun {
  JoinInputs inputs;
  Replay replay;
  /// Its true matches, and those of them that the join lacks. All three lists ascend by row.
  std::vector<Match> truth;
  std::vector<Match> missed;
  /// In a self-join: the partners that it does not find, but that find it.
  std::vector<Match> found_by_partner;

  /// How many of its true matches the join has.
  [[nodiscard]] std::size_t found() const { return truth.size() - missed.size(); }

  [[nodiscard]] const Trace& trace() const { return replay.trace(); }
};
using QueryRunPtr = std::shared_ptr<const QueryRun>;

QueryRunPtr run_query(const Project& project, const JoinSpec& spec, RowId query,
                      const Progress& progress = {});

/// A query worth watching first, from a seeded sample: one with about a dozen matches and, if a
/// short search finds such a one, a miss to explain; but where most pairs are lost, one that fails
/// in the usual way. kNoRow if no query takes part.
RowId showcase_query(const Project& project, const JoinSpec& spec, const Progress& progress = {});

/// Something that one of two searches did and the other did not, with the step at which it did.
struct OwnStep {
  RowRef row;
  float distance = 0;
  std::size_t step = 0;
};

/// What sets one trace apart from another of the same query, in the order of its steps. Rows are
/// compared, not nodes, so the graphs may differ.
struct OwnSteps {
  /// The rows whose distance it computed.
  std::vector<OwnStep> visited;
  std::vector<OwnStep> found;
};

OwnSteps steps_only_in(const Trace& trace, const Trace& other);

/// The queries on which two joins disagree: those with the most pairs that only one has come first.
std::vector<RowId> disputed_queries(const Workload& workload, const PairTable& a,
                                    const PairTable& b);

}  // namespace joinscope
