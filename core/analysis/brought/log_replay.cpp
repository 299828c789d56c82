// Lays the log of another engine's search beside ours.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <queue>
#include <unordered_map>
#include <unordered_set>

#include "core/api/brought_trace.hpp"
#include "core/join/query_lens.hpp"
#include "core/join/recall.hpp"
#include "core/join/top_k.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// A node with its line of the file, or with its step of our trace.
struct NodeVisit {
  NodeId node;
  std::size_t place;
};

/// Turns ids into rows, by a table where an index brought its own.
class LoggedRows {
 public:
  LoggedRows(const VisitLog& log, const Workload& workload) : log_(log), workload_(workload) {
    const auto& ids = workload.data->info().ids;
    for (RowId row = 0; row < ids.size(); ++row) data_rows_.emplace(ids[row], row);
  }

  [[noreturn]] void refuse(const LoggedVisit& visit, std::string_view why) const {
    throw Error(fmt::format("{}: line {}: {}", log_.file, visit.line, why));
  }

  /// Not for Side::kOther.
  [[nodiscard]] RowId of(const LoggedVisit& visit) const {
    const bool is_data = visit.side == Side::kData;
    const VectorSet& set = is_data ? *workload_.data : *workload_.queries;
    if (is_data && !data_rows_.empty()) {
      if (const auto found = data_rows_.find(visit.id); found != data_rows_.end())
        return found->second;
      refuse(visit,
             fmt::format("the index has no id {}", ShownId(visit.id, set.info().unsigned_ids)));
    }
    if (const auto row = row_with_id(set, visit.id)) return *row;
    refuse(visit, fmt::format("there is no {} {}: the rows are 0 to {}",
                              is_data ? "data row" : "query", visit.id, set.rows() - 1));
  }

 private:
  const VisitLog& log_;
  const Workload& workload_;
  std::unordered_map<std::int64_t, RowId> data_rows_;
};

/// Libraries log squares as often as distances.
bool fits_logged(Metric metric, float logged, double plain) {
  const auto near = [&](double value) {
    return std::abs(logged - value) <= 1e-3 * std::abs(value) + 1e-5;
  };
  return near(plain) || near(metric->squared(plain));
}

std::vector<NodeVisit> without_repeats(std::vector<NodeVisit> visits) {
  std::unordered_set<NodeId> known;
  std::erase_if(visits, [&](const NodeVisit& visit) { return !known.insert(visit.node).second; });
  return visits;
}

/// One way to read a list of ids: as our events of this kind, from this step on.
struct LogReading {
  EventKind kind = EventKind::kDistance;
  bool base_only = false;
  std::vector<NodeVisit> ours;
  std::size_t agreed = 0;
};

LogReading read_log_as(EventKind kind, bool base_only, const Trace& trace,
                       std::span<const NodeVisit> theirs) {
  LogReading reading{kind, base_only};
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (base_only && event.phase <= Phase::kDescent) continue;
    // The base layer's first node was measured on the way down.
    const bool starts = base_only && reading.ours.empty() && event.kind == EventKind::kPop;
    if (event.kind == kind || starts) reading.ours.push_back({event.node, step});
  }
  reading.ours = without_repeats(std::move(reading.ours));
  const auto parted =
      std::ranges::mismatch(reading.ours, theirs, {}, &NodeVisit::node, &NodeVisit::node);
  reading.agreed = static_cast<std::size_t>(parted.in1 - reading.ours.begin());
  return reading;
}

/// The reading under which the two agree longest.
LogReading best_reading(const VisitLog& log, const Trace& trace, bool layered,
                        std::span<const NodeVisit> theirs) {
  LogReading best = read_log_as(EventKind::kDistance, false, trace, theirs);
  for (const bool base_only : {false, true}) {
    for (const EventKind kind : {EventKind::kDistance, EventKind::kPop}) {
      if ((base_only && !layered) || (kind == EventKind::kPop && log.has_events)) continue;
      LogReading other = read_log_as(kind, base_only, trace, theirs);
      if (other.agreed > best.agreed) best = std::move(other);
    }
  }
  return best;
}

/// Carries a trace on with visits that say no more than their node.
class LogFollower {
 public:
  LogFollower(const QueryRun& ours, std::size_t shared_steps)
      : workload_(ours.inputs.workload),
        graph_(ours.inputs.index->graph),
        lens_(ours.inputs, ours.trace().query, ours.trace().threshold),
        trace_(ours.trace()) {
    trace_.events.resize(shared_steps);
    trace_.matches.clear();
    trace_.work = {};
    if (trace_.is_nearest()) {
      std::erase_if(trace_.events,
                    [](const TraceEvent& at) { return at.kind == EventKind::kMatch; });
    }
    for (const TraceEvent& event : trace_.events) take_over(event);
  }

  void measure(NodeId node, std::size_t line) {
    if (standing_ == kNoNode || !leads_to(standing_, node)) {
      const NodeId from = nearest_leading_to(node);
      if (from == kNoNode) return jump_to(node, line);
      stand_at(from, line);
    }
    note_measured(node, standing_, line);
  }

  void expand(NodeId node, std::size_t line) {
    if (!measured_.contains(node)) measure(node, line);
    stand_at(node, line);
    for (const NodeId next : graph_.edges[node]) {
      if (!measured_.contains(next)) note_measured(next, node, line);
    }
  }

  /// The lines of the visits that no edge led to.
  [[nodiscard]] const std::vector<std::size_t>& jumps() const { return jumps_; }

  Trace finish(std::vector<std::size_t>& lines) {
    for (; !nearest_.empty(); nearest_.pop())
      trace_.matches.push_back(
          {trace_.roles.data_row(nearest_.top().second), nearest_.top().first});
    std::ranges::sort(trace_.matches, {}, &Match::row);
    if (trace_.is_nearest()) close_top_k_trace(trace_, trace_.matches);
    lines = std::move(lines_);
    return std::move(trace_);
  }

 private:
  void take_over(const TraceEvent& event) {
    if (event.kind == EventKind::kDistance) {
      ++(event.phase == Phase::kExpansion ? trace_.work.expansion : trace_.work.greedy);
      measured_.emplace(event.node, event.distance);
    }
    if (event.kind == EventKind::kPop) standing_ = event.node;
    if (event.kind == EventKind::kKeep) nearest_.emplace(event.distance, event.node);
    if (event.kind == EventKind::kDrop) nearest_.pop();
    if (event.kind == EventKind::kMatch)
      trace_.matches.push_back({trace_.roles.data_row(event.node), event.distance});
    phase_ = event.phase >= Phase::kDecide ? Phase::kExpansion : Phase::kGreedy;
  }

  void add(EventKind kind, NodeId node, NodeId from, std::size_t line) {
    const MeasuredNode at = lens_.measure(node);
    const bool in_range = at.in_range && !trace_.is_nearest();
    trace_.events.push_back({kind, phase_, node, from, at.distance, in_range});
    lines_.push_back(line);
    take_over(trace_.events.back());
  }

  void stand_at(NodeId node, std::size_t line) {
    if (!trace_.is_nearest() && lens_.measure(node).in_range) phase_ = Phase::kExpansion;
    add(EventKind::kPop, node, kNoNode, line);
  }

  void jump_to(NodeId node, std::size_t line) {
    if (!measured_.empty() && node != graph_.entry) jumps_.push_back(line);
    add(EventKind::kSeed, node, kNoNode, line);
    note_measured(node, kNoNode, line);
  }

  void note_measured(NodeId node, NodeId from, std::size_t line) {
    add(EventKind::kDistance, node, from, line);
    const TraceEvent event = trace_.events.back();
    if (!trace_.roles.is_data(node)) return;
    const RowId row = trace_.roles.data_row(node);
    if (!workload_.offers(row) || (workload_.self_join() && row == trace_.query)) return;
    if (!trace_.is_nearest()) {
      if (event.flag && std::ranges::count(trace_.matches, row, &Match::row) == 0)
        add(EventKind::kMatch, node, from, line);
      return;
    }
    if (nearest_.size() == trace_.question.k()) {
      if (event.distance >= nearest_.top().first) return;
      add(EventKind::kDrop, nearest_.top().second, kNoNode, line);
    }
    add(EventKind::kKeep, node, from, line);
  }

  [[nodiscard]] bool leads_to(NodeId from, NodeId to) const {
    return std::ranges::count(graph_.edges[from], to) > 0 ||
           std::ranges::any_of(graph_.layers, [&](const Layer& layer) {
             return std::ranges::count(layer.neighbours(from), to) > 0;
           });
  }

  /// A best-first search goes on from the nearest node that still leads somewhere new.
  [[nodiscard]] NodeId nearest_leading_to(NodeId node) const {
    std::pair best(HUGE_VALF, kNoNode);
    for (const auto& [from, distance] : measured_) {
      if (std::pair(distance, from) < best && leads_to(from, node)) best = {distance, from};
    }
    return best.second;
  }

  const Workload& workload_;
  const Graph& graph_;
  QueryLens lens_;
  Trace trace_;
  Phase phase_ = Phase::kGreedy;
  NodeId standing_ = kNoNode;
  std::unordered_map<NodeId, float> measured_;
  std::priority_queue<std::pair<float, NodeId>> nearest_;
  std::vector<std::size_t> lines_;
  std::vector<std::size_t> jumps_;
};

std::vector<NodeVisit> logged_nodes(const VisitLog& log, const QueryRun& ours,
                                    const QueryLens& lens, std::vector<std::string>& doubts) {
  const Workload& workload = ours.inputs.workload;
  const LoggedRows rows(log, workload);
  std::vector<NodeVisit> visits;
  for (const LoggedVisit& visit : log.visits) {
    NodeId node = kNoNode;
    if (visit.side == Side::kData) node = lens.roles().data_node(rows.of(visit));
    if (visit.side == Side::kQuery) node = lens.roles().query_node(rows.of(visit));
    if (visit.side == Side::kOther && visit.id >= 0 && std::cmp_less(visit.id, lens.space().size()))
      node = static_cast<NodeId>(visit.id);
    if (node == kNoNode)
      rows.refuse(visit,
                  "this node is not in the graph that the method walks; choose a merged one");
    visits.push_back({node, visit.line});
    const float own = lens.measure(node).distance;
    if (doubts.empty() && visit.distance && !fits_logged(workload.metric, *visit.distance, own)) {
      doubts.push_back(fmt::format(
          "Line {} has the distance {:.5g} where we measure {:.5g}: is the log of another query or "
          "metric?",
          visit.line, *visit.distance, own));
    }
  }
  return without_repeats(std::move(visits));
}

std::string logged_place(const QueryLens& lens, const Workload& workload, NodeId node) {
  const MeasuredNode at = lens.measure(node);
  if (at.row.side == Side::kOther) return fmt::format("node {} (at {:.5g})", node, at.distance);
  const bool is_data = at.row.side == Side::kData;
  return fmt::format("{} {} (at {:.5g})", is_data ? "row" : "query",
                     id_of(is_data ? *workload.data : *workload.queries, at.row.row), at.distance);
}

}  // namespace

JoinSpec spec_for(const VisitLog& log, const Project& project, const JoinSpec& spec) {
  const bool merged = log.visits_queries();
  const bool walks_data = !spec.config.merged() || spec.sides.queries == spec.sides.data;
  if (!spec.automatic && spec.config.walks() && (merged ? spec.config.merged() : walks_data))
    return spec;
  if (!merged && spec.is_nearest()) {
    if (const Method own = library_config(project.workload(spec)); own.walks())
      return spec.with(own);
  }
  return spec.with(find_preset(merged ? "mi" : "inlj").config);
}

std::optional<RowId> query_of(const VisitLog& log, const Workload& workload, RowId preferred) {
  constexpr std::size_t kCompared = 4;
  const LoggedRows rows(log, workload);
  std::vector<std::pair<RowId, float>> logged;
  for (const LoggedVisit& visit : log.visits) {
    if (visit.side != Side::kData) continue;
    const RowId row = rows.of(visit);
    if (visit.distance && logged.size() < kCompared) logged.emplace_back(row, *visit.distance);
  }
  if (logged.empty()) return std::nullopt;
  const auto fits = [&](RowId query) {
    return std::ranges::all_of(logged, [&](const auto& at) {
      return fits_logged(
          workload.metric, at.second,
          exact_distance(workload.metric, *workload.queries, query, *workload.data, at.first));
    });
  };
  if (preferred < workload.queries->rows() && fits(preferred)) return preferred;
  for (const RowId query : workload.asked_rows()) {
    if (fits(query)) return query;
  }
  return std::nullopt;
}

BroughtRun replay_log(const VisitLog& log, const QueryRun& ours, const Progress& progress) {
  const Trace& trace = ours.trace();
  if (!trace.config.walks())
    throw UsageError(
        "a brought trace is compared with a search of a graph, so choose a method that walks one");
  const Workload& workload = ours.inputs.workload;
  const QueryLens lens(ours.inputs, trace.query, trace.threshold);
  BroughtRun brought;
  const std::vector<NodeVisit> theirs = logged_nodes(log, ours, lens, brought.doubts);
  const LogReading reading =
      best_reading(log, trace, !ours.inputs.index->graph.layers.empty(), theirs);
  brought.visits = theirs.size();
  brought.agreed = reading.agreed;
  brought.of_expansions = reading.kind == EventKind::kPop;
  const std::string verb = brought.of_expansions ? "expands" : "measures";
  const std::string alike = fmt::format(
      "{} the same {} {}{}", brought.of_expansions ? "expand" : "measure", reading.agreed,
      reading.agreed == 1 ? "row" : "rows", reading.base_only ? " on the base layer" : "");
  if (reading.agreed < reading.ours.size()) brought.ours = reading.ours[reading.agreed].node;
  if (reading.agreed < theirs.size()) brought.theirs = theirs[reading.agreed].node;
  if (brought.ours == kNoNode && brought.theirs == kNoNode) {
    brought.run = std::make_shared<const QueryRun>(ours);
    brought.verdict = fmt::format("The two never part: they {}, in the same order.", alike);
    return brought;
  }

  // Where ours has ended, its last act is to stop.
  std::size_t parting = trace.events.size();
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    if (trace.events[step].kind == EventKind::kStop) parting = step;
  }
  if (brought.ours != kNoNode) parting = reading.ours[reading.agreed].place;
  if (parting > 0 && trace.events[parting - 1].kind == EventKind::kSeed) --parting;
  brought.parting = parting;
  LogFollower follower(ours, parting);
  for (const NodeVisit& visit : std::span(theirs).subspan(reading.agreed)) {
    progress.check();
    brought.of_expansions ? follower.expand(visit.node, visit.place)
                          : follower.measure(visit.node, visit.place);
  }
  if (const auto& jumps = follower.jumps(); !jumps.empty()) {
    brought.doubts.push_back(fmt::format(
        "No edge from an earlier row leads to {} of its rows, the first on line {}: is the log of "
        "another index, or does it have internal numbers in place of ids?",
        jumps.size(), jumps.front()));
  }
  QueryRun run{ours.inputs, Replay(follower.finish(brought.lines)), ours.truth};
  brought.lines.resize(run.trace().events.size() - std::min(parting, run.trace().events.size()));
  run.missed = lacking(run.truth, run.trace().matches, trace.is_nearest());
  if (!log.has_events && run.found() == 0 && ours.found() > 0) {
    brought.doubts.push_back(
        fmt::format("It finds none of the true matches of query {}: is the log of another query?",
                    id_of(*workload.queries, trace.query)));
  }
  brought.run = std::make_shared<const QueryRun>(std::move(run));

  const auto goes = [&](NodeId node) {
    return node == kNoNode ? "ends" : verb + " " + logged_place(lens, workload, node);
  };
  brought.verdict = fmt::format(
      "{} at step {}: ours {}, and yours {}{}.",
      reading.agreed == 0 ? "They part at once," : fmt::format("Both {}, and part", alike), parting,
      goes(brought.ours), goes(brought.theirs),
      brought.theirs == kNoNode ? "" : fmt::format(", on line {}", theirs[reading.agreed].place));
  return brought;
}

}  // namespace joinscope
