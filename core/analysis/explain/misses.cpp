#include "core/analysis/explain/misses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/analysis/explain/search_record.hpp"
#include "core/analysis/explain/top_k_misses.hpp"
#include "core/api/rows.hpp"
#include "core/join/library/library_search.hpp"
#include "core/join/recall.hpp"
#include "core/join/tracer.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {
namespace {

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Reaches a verdict on each miss of one trace.
class Judge {
 public:
  Judge(const JoinInputs& inputs, const Trace& trace, const QueryLens& lens,
        const SearchRecord& record)
      : inputs_(&inputs), trace_(&trace), lens_(&lens), record_(&record) {}

  [[nodiscard]] Miss judge(const Match& match, std::vector<PathNode> path) const {
    Miss miss{.row = match.row,
              .distance = match.distance,
              .path = std::move(path),
              .rule = trace_->work.stop,
              .closest = record_->closest.value_or(-1)};
    const PathNode* obstacle = count_obstacles(miss);
    if (miss.rule == StopRule::kMapSaysNone) {
      blame_map(miss);
    } else if (miss.path.empty()) {
      blame(miss, Cause::kUnreachable, record_->expansion_stop,
            "No path of edges leads to it from where the search started, so no walk on this graph "
            "can find it.");
    } else if (obstacle != nullptr && was_dropped(*obstacle)) {
      blame_queue(miss, *obstacle);
    } else if (obstacle == nullptr || !record_->expansion_ran) {
      blame_greedy(miss);
    } else {
      blame_obstacles(miss);
    }
    return miss;
  }

 private:
  static void blame(Miss& miss, Cause cause, std::size_t step, std::string sentence) {
    miss.cause = cause;
    miss.lost_at = step;
    miss.sentence = std::move(sentence);
  }

  /// With as many digits as tell it from the threshold.
  [[nodiscard]] std::string number(double distance) const {
    const double threshold = trace_->threshold;
    int digits = std::max(4, static_cast<int>(std::log10(std::max(std::abs(distance), 1.0))) + 1);
    const auto print = [&](double value) { return fmt::format("{:.{}g}", value, digits); };
    while (digits < 8 && distance != threshold && print(distance) == print(threshold)) ++digits;
    return print(distance);
  }

  [[nodiscard]] std::string beyond(double distance) const {
    const double excess = 100 * (distance - trace_->threshold) / std::abs(trace_->threshold);
    if (excess < 0.1) return number(distance) + ", less than 0.1% past the threshold";
    return fmt::format("{}, {:.{}f}% past the threshold", number(distance), excess,
                       excess < 10 ? 1 : 0);
  }

  [[nodiscard]] bool is_obstacle(const PathNode& node) const {
    return !node.in_range && !record_->history(node.node).expanded;
  }

  /// Returns the first.
  const PathNode* count_obstacles(Miss& miss) const {
    const PathNode* first = nullptr;
    for (const PathNode& node : miss.path) {
      if (!is_obstacle(node)) continue;
      if (first == nullptr) first = &node;
      if (node.row.side == Side::kData) {
        miss.wall_distance =
            ++miss.wall_points == 1 ? node.distance : std::max(miss.wall_distance, node.distance);
      } else {
        ++miss.query_nodes;
      }
    }
    return first;
  }

  /// Leaving the greedy queue matters only if the node would otherwise have had its turn.
  [[nodiscard]] bool was_dropped(const PathNode& node) const {
    const NodeHistory history = record_->history(node.node);
    if (history.queued_for_expansion) return true;
    if (!history.evicted) return false;
    if (trace_->events[*history.evicted].phase == Phase::kExpansion) return true;
    if (record_->expansion_ran) return false;
    const auto farther_taken = [&](const TraceEvent& event) {
      return event.kind == EventKind::kPop && event.distance > node.distance;
    };
    return trace_->work.stop == StopRule::kQueueEmpty ||
           std::ranges::any_of(std::span(trace_->events).subspan(*history.evicted), farther_taken);
  }

  void blame_map(Miss& miss) const {
    const Match stored = inputs_->nn_map->of(trace_->query).front();
    blame(miss, Cause::kMapSaidNone, record_->greedy_stop,
          fmt::format("The NN-Map holds {} as this query's nearest distance, so the query ended "
                      "without a search. The map is wrong: this row lies at {}.",
                      number(stored.distance), number(miss.distance)));
  }

  void blame_queue(Miss& miss, const PathNode& node) const {
    const NodeHistory history = record_->history(node.node);
    const std::size_t step = history.evicted && history.evicted > history.queued_for_expansion
                                 ? *history.evicted
                                 : record_->expansion_stop;
    const bool hybrid =
        history.queued_for_expansion || trace_->events[step].phase == Phase::kExpansion;
    blame(miss, Cause::kDroppedFromQueue, step,
          fmt::format("The way there starts at a point at {}. The search saw that point, but "
                      "dropped it: the {} was full with {}.",
                      number(node.distance), hybrid ? "hybrid beam" : "greedy queue",
                      counted(hybrid ? trace_->config.as_walk().hybrid_beam
                                     : trace_->config.as_walk().greedy_beam,
                              "nearer point")));
  }

  void blame_greedy(Miss& miss) const {
    const NodeId own = lens_->own_node();
    const auto is_data = [&](NodeId node) { return lens_->roles().is_data(node); };
    if (record_->seeded_own_node && std::ranges::none_of(lens_->neighbours(own), is_data)) {
      blame(miss, Cause::kNoDataNeighbour, record_->greedy_stop,
            fmt::format("In the merged graph this query has {}, and none is a data point. The "
                        "search looks no further than those, so it had no match to start from. "
                        "MI+Cross gives every query edges to the data.",
                        counted(lens_->neighbours(own).size(), "neighbour")));
      return;
    }
    const std::string why =
        miss.rule == StopRule::kConverged
            ? fmt::format("after {} without getting nearer",
                          counted(trace_->config.as_walk().convergence, "step"))
        : miss.rule == StopRule::kNeighbourhoodProbed
            ? "after looking at the query's own neighbours, as it does on the merged index"
            : "when its queue ran empty";
    const std::string how_close =
        record_->closest ? "The nearest data point it saw lies at " + beyond(*record_->closest)
                         : "It saw no data point";
    blame(miss, Cause::kGreedyGaveUp, record_->greedy_stop,
          fmt::format("The greedy search gave up {}. {}.", why, how_close));
  }

  /// Where the search passed the first obstacle by.
  [[nodiscard]] std::size_t turned_away(const Miss& miss) const {
    const auto first =
        std::ranges::find_if(miss.path, [&](const PathNode& node) { return is_obstacle(node); });
    const NodeHistory history = record_->history(first->node);
    return history.skipped.value_or(history.measured.value_or(record_->expansion_stop));
  }

  void blame_obstacles(Miss& miss) const {
    const std::string wall = counted(miss.wall_points, "out-of-range point");
    if (miss.query_nodes > 0) {
      const bool steps_on_some =
          trace_->config.as_walk().bridge || trace_->config.as_walk().margin > 1;
      blame(miss, Cause::kBehindQueryNodes, turned_away(miss),
            fmt::format("The way there leads through {}{}. {}",
                        counted(miss.query_nodes, "query node"),
                        miss.wall_points > 0 ? " and " + wall : "",
                        steps_on_some
                            ? "Only hybrid search with bridging steps on query nodes that far out."
                            : "Without bridging, the expansion steps only on data."));
      return;
    }
    const std::string_view why =
        trace_->work.hybrid ? "Without bridging, hybrid search does not go back to points that the "
                              "greedy phase saw."
        : trace_->config.as_walk().margin > 1
            ? "The expansion walks only on points within the margin."
            : "The expansion walks only on points in range.";
    blame(
        miss, Cause::kOutOfRangeWall, turned_away(miss),
        fmt::format("It is cut off behind {}{} at {}. {}", wall,
                    miss.wall_points > 1 ? ", the farthest" : "", beyond(miss.wall_distance), why));
    if (inputs_->index->options.kind == IndexKind::kLearned)
      miss.sentence += " No query that the graph learned from needed an edge here.";
    if (trace_->config.crosses())
      miss.sentence += " Cross edges link only the nearest rows of OOD queries.";
  }

  const JoinInputs* inputs_;
  const Trace* trace_;
  const QueryLens* lens_;
  const SearchRecord* record_;
};

}  // namespace

std::vector<Cause> causes_of(const Method& config, const Question& question) {
  using enum Cause;
  if (config.probes()) return {kUnprobedCell};
  if (question.is_nearest())
    return {kEfTooSmall, kLocalMinimum, kUnreachable, kHiddenWall, kCrowdOfCopies};
  return {kUnreachable,      kGreedyGaveUp,     kNoDataNeighbour, kOutOfRangeWall,
          kBehindQueryNodes, kDroppedFromQueue, kMapSaidNone};
}

std::string_view name_of(Cause cause) {
  constexpr std::array kNames{"unreachable",         "greedy_gave_up",     "no_data_neighbour",
                              "out_of_range_wall",   "behind_query_nodes", "dropped_from_queue",
                              "nnmap_said_none",     "ef_too_small",       "local_minimum",
                              "wall_of_hidden_rows", "crowd_of_copies",    "unprobed_cell",
                              "quantisation"};
  return kNames.at(static_cast<std::size_t>(cause));
}

std::string_view title_of(Cause cause) {
  constexpr std::array kTitles{"Unreachable in this graph",
                               "The greedy search gave up",
                               "No data neighbour",
                               "Behind out-of-range points",
                               "Behind query nodes",
                               "Dropped from a full queue",
                               "The NN-Map said none",
                               "The beam (ef) is too narrow",
                               "Stuck in a local minimum",
                               "Behind deleted or filtered rows",
                               "A crowd of copies fills the beam",
                               "In a cell that was not probed",
                               "Lost to quantisation"};
  return kTitles.at(static_cast<std::size_t>(cause));
}

std::vector<Miss> explain_misses(const JoinInputs& inputs, const Trace& trace,
                                 std::span<const Match> truth, const Progress& progress) {
  const std::vector<Match> missed = lacking(truth, trace.matches);
  if (missed.empty()) return {};
  if (trace.config.probes())
    return with_stages_blamed(inputs, trace, explain_unprobed(inputs, trace, missed), progress);
  const QueryLens lens(inputs, trace.query, trace.threshold);
  SearchRecord record(trace);
  if (trace.work.stop == StopRule::kMapSaysNone) {
    const RowId witness = inputs.nn_map->of(trace.query).front().row;
    record.starts.push_back(lens.roles().data_node(witness));
  }
  std::vector<NodeId> targets(missed.size());
  std::ranges::transform(missed, targets.begin(),
                         [&](const Match& match) { return lens.roles().data_node(match.row); });
  auto paths = cheapest_paths(lens, record, targets, progress);
  const Judge judge(inputs, trace, lens, record);
  std::vector<Miss> misses(missed.size());
  for (std::size_t i = 0; i < missed.size(); ++i) {
    misses[i] = trace.is_nearest()
                    ? explain_not_nearest(inputs, trace, record, missed[i], std::move(paths[i]))
                    : judge.judge(missed[i], std::move(paths[i]));
  }
  return with_stages_blamed(inputs, trace, std::move(misses), progress);
}

std::vector<CauseCount> count_causes(const JoinInputs& inputs, const Method& config,
                                     const Question& question, const PairTable& found,
                                     const PairTable& truth, const Progress& progress) {
  std::vector<RowId> queries;
  for (RowId query = 0; query < truth.queries(); ++query) {
    if (recall_of(found, truth, query).value() < 1) queries.push_back(query);
  }
  std::vector<std::vector<std::pair<RowId, Cause>>> verdicts(queries.size());
  const Progress quiet = progress.silent();
  std::vector<Tracer> tracers(thread_count(), Tracer(inputs, config, question));
  parallel_for(
      queries.size(), 1,
      [&](std::size_t begin, std::size_t end, int worker) {
        for (std::size_t i = begin; i < end; ++i) {
          const Trace trace = tracers[worker].trace(queries[i], false, quiet);
          const std::vector<Match> missed =
              lacking(truth.of(queries[i]), found.of(queries[i]), truth.nearest);
          for (const Miss& miss : explain_misses(inputs, trace, missed, quiet))
            verdicts[i].emplace_back(miss.row, miss.cause);
        }
      },
      progress, "Explaining the misses");
  std::vector<CauseCount> counts;
  std::vector<Cause> causes = causes_of(config, question);
  if (staged_index(inputs, config, question) != nullptr) causes.push_back(Cause::kQuantisation);
  for (const Cause cause : causes) {
    CauseCount& count = counts.emplace_back(CauseCount{.cause = cause});
    RowMask involved(truth.queries());
    for (std::size_t i = 0; i < queries.size(); ++i) {
      for (const auto& [row, its_cause] : verdicts[i]) {
        if (its_cause != cause) continue;
        ++count.pairs;
        involved[queries[i]] = true;
        if (!truth.nearest && inputs.workload.mutual(queries[i], row)) involved[row] = true;
      }
    }
    count.queries = live_rows_among(*inputs.workload.queries, involved);
  }
  return counts;
}

}  // namespace joinscope
