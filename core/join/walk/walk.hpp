#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/graph/index.hpp"
#include "core/graph/visited.hpp"
#include "core/join/model/inputs.hpp"
#include "core/join/walk/observer.hpp"
#include "core/join/walk/stop_rules.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {

/// A node that has been measured.
struct Point : Neighbour {
  /// A data node nearer than the threshold.
  bool in_range = false;
};

/// The state of one query's search, which the phases pass along. One object serves all the queries
/// of a thread, so that a query allocates nothing.
template <class Observer, class Rule = UntilInRange>
struct alignas(64) Walker {
  Walker(const JoinInputs& join_inputs, const Walk& join_config, const Question& question)
      : inputs(join_inputs),
        config(join_config),
        space(inputs.index->space.under(inputs.workload.metric)),
        graph(inputs.index->graph),
        roles(inputs.workload, space),
        threshold(inputs.workload, question),
        visited(space.size()),
        queue(config.greedy_beam),
        beam(config.hybrid_beam) {}

  void start(RowId row) {
    query = row;
    vector = inputs.workload.queries->row(row);
    own_node = kNoNode;
    nearest_data = {std::numeric_limits<float>::infinity(), kNoNode};
    work = {};
    rule.start();
    visited.clear();
    queue.clear();
    unexpanded.clear();
    in_range.clear();
    matches.clear();
  }

  /// Computes the distances to the nodes in `fresh`, in one batch.
  void measure_fresh() {
    squares.resize(fresh.size());
    space.squared(vector, fresh, squares.data());
    (phase == Phase::kExpansion ? work.expansion : work.greedy) +=
        static_cast<std::uint32_t>(fresh.size());
  }

  /// Takes in the distance to fresh[index], a neighbour of `from`.
  Point examine(std::size_t index, NodeId from) {
    Point point{{squares[index], fresh[index]}};
    if (Rule::kHasRange && roles.is_data(point.node)) {
      if (point < nearest_data) nearest_data = point;
      point.in_range = threshold.admits(point.squared, query, roles.data_row(point.node));
    }
    note(EventKind::kDistance, point, from);
    if (point.in_range) accept(point, from);
    return point;
  }

  void accept(const Point& point, NodeId from) {
    in_range.push_back(point);
    const RowId row = roles.data_row(point.node);
    const bool reported = inputs.workload.reports(query, row);
    if (reported) matches.push_back({row, threshold.reported(point.squared, query, row)});
    note(reported ? EventKind::kMatch : EventKind::kUnreported, point, from);
  }

  [[nodiscard]] bool is_in_range(const Neighbour& near) const {
    return Rule::kHasRange && roles.is_data(near.node) &&
           threshold.admits(near.squared, query, roles.data_row(near.node));
  }

  void note([[maybe_unused]] TraceEvent event) {
    if constexpr (Observer::kRecords) {
      event.phase = phase;
      observer.record(event);
    }
  }

  /// An event about a measured node. `details` holds whatever else there is to say.
  void note([[maybe_unused]] EventKind kind, [[maybe_unused]] const Neighbour& near,
            [[maybe_unused]] NodeId from = kNoNode, [[maybe_unused]] TraceEvent details = {}) {
    if constexpr (Observer::kRecords) {
      details.kind = kind;
      details.node = near.node;
      details.from = from;
      details.flag = is_in_range(near);
      details.distance = details.flag
                             ? threshold.reported(near.squared, query, roles.data_row(near.node))
                             : plain_distance(inputs.workload.metric, near.squared);
      note(details);
    }
  }

  const JoinInputs& inputs;
  const Walk& config;
  const Space space;
  const Graph& graph;
  const NodeRoles roles;
  const Threshold threshold;
  [[no_unique_address]] Observer observer;

  RowId query = kNoRow;
  const std::byte* vector = nullptr;
  /// Set where the search was seeded with it.
  NodeId own_node = kNoNode;
  Phase phase = Phase::kSeed;
  QueryWork work;

  Visited visited;
  Rule rule;
  typename Rule::Queue queue;
  HybridBeam beam;
  /// What the greedy phase saw out of range and left unexpanded, where the expansion wants it.
  std::vector<Neighbour> unexpanded;
  std::vector<Neighbour> in_range;
  /// The expansion's first-in, first-out queue.
  std::vector<Neighbour> frontier;
  Neighbour nearest_data{};
  std::vector<Match> matches;
  /// What the query leaves to its children.
  std::vector<NodeId> shared_seeds;

  Buffer<NodeId> fresh;
  Buffer<float> squares;
};

}  // namespace joinscope
