#include <algorithm>
#include <ranges>

#include "core/join/join.hpp"
#include "core/join/library/library_search.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"
#include "core/join/top_k.hpp"
#include "core/join/tracer.hpp"
#include "core/join/walk/pipeline.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

void no_lap(Phase /*phase*/) {}

/// The exact join scans all rows, and a join on cells those of each cell that it probes.
class ScanTracer {
 public:
  ScanTracer(const Workload& workload, Trace& trace, Phase phase = Phase::kExpansion)
      : workload_(workload),
        trace_(trace),
        phase_(phase),
        space_(workload.data_space()),
        threshold_(workload, trace.question) {}

  void scan(std::span<const RowId> rows) {
    for (const RowId row : rows) {
      if (!workload_.reports(trace_.query, row)) continue;
      const Neighbour near{space_.squared(workload_.queries->row(trace_.query), row), row};
      const bool in_range = threshold_.admits(near.squared, trace_.query, row);
      note(EventKind::kDistance, near, in_range);
      if (in_range) {
        note(EventKind::kMatch, near, true);
        trace_.matches.push_back({row, trace_.events.back().distance});
      } else if (trace_.is_nearest() &&
                 (nearest_.size() < trace_.question.k() || near < nearest_.front())) {
        if (nearest_.size() == trace_.question.k()) note(EventKind::kDrop, nearest_.front(), false);
        UntilBeamSettles::push(nearest_, near, trace_.question.k());
        note(EventKind::kKeep, near, false);
      }
    }
  }

  void finish() {
    for (const Neighbour& near : nearest_)
      trace_.matches.push_back({near.node, plain_distance(workload_.metric, near.squared)});
    std::ranges::sort(trace_.matches, {}, &Match::row);
    if (trace_.is_nearest()) close_top_k_trace(trace_, trace_.matches);
  }

 private:
  void note(EventKind kind, Neighbour near, bool in_range) {
    trace_.events.push_back(
        {.kind = kind,
         .phase = phase_,
         .node = trace_.roles.data_node(near.node),
         .distance = in_range ? threshold_.reported(near.squared, trace_.query, near.node)
                              : plain_distance(workload_.metric, near.squared),
         .flag = in_range});
    trace_.work.expansion += kind == EventKind::kDistance ? 1 : 0;
  }

  const Workload& workload_;
  Trace& trace_;
  Phase phase_;
  Space space_;
  Threshold threshold_;
  std::vector<Neighbour> nearest_;
};

void trace_scan(const JoinInputs& inputs, Trace& trace) {
  ScanTracer tracer(inputs.workload, trace);
  if (trace.config.exact()) {
    tracer.scan(offered_rows(inputs.workload));
    return tracer.finish();
  }
  std::uint32_t probed_rows = 0;
  for (const CellId cell :
       inputs.cells->probed_cells(inputs.workload, trace.query, inputs.amendments.widening)) {
    trace.events.push_back({.kind = EventKind::kProbe, .phase = Phase::kExpansion, .cell = cell});
    const std::vector<RowId> rows = inputs.cells->rows_of(cell);
    tracer.scan(rows);
    probed_rows += static_cast<std::uint32_t>(rows.size());
  }
  trace.work = {static_cast<std::uint32_t>(inputs.cells->cells()), probed_rows};
  tracer.finish();
}

/// The steps are those over the set's own rows. They end in what the library's stages return.
void end_as_library(const LibraryIndex& index, const Workload& workload, Trace& trace,
                    const Progress& progress) {
  const PairTable table =
      replay_library(index, workload, {trace.question.k(), search_width(workload, trace.config)},
                     {std::vector{trace.query}}, progress.silent())
          .pairs;
  const std::vector<Match> results(table.of(trace.query).begin(), table.of(trace.query).end());
  std::erase_if(trace.events,
                [](const TraceEvent& step) { return step.kind == EventKind::kMatch; });
  const Phase phase = trace.config.walks() ? Phase::kGreedy : Phase::kExpansion;
  const auto note = [&](EventKind kind, const Match& match) {
    trace.events.push_back({.kind = kind,
                            .phase = phase,
                            .node = trace.roles.data_node(match.row),
                            .distance = match.distance});
  };
  for (const Match& match : lacking(trace.matches, results)) note(EventKind::kDrop, match);
  for (const Match& match : lacking(results, trace.matches)) {
    const auto measures = [&](const TraceEvent& step) {
      return step.kind == EventKind::kDistance && step.node == trace.roles.data_node(match.row);
    };
    if (std::ranges::none_of(trace.events, measures)) {
      note(EventKind::kDistance, match);
      ++(trace.config.walks() ? trace.work.greedy : trace.work.expansion);
    }
    note(EventKind::kKeep, match);
  }
  close_top_k_trace(trace, results);
}

/// After its search, a query meets the data rows that are joined exactly, or all rows if it is.
void trace_follow_up(const JoinInputs& inputs, Trace& trace) {
  std::vector<RowId> rows = std::ranges::binary_search(inputs.amendments.queries, trace.query)
                                ? offered_rows(inputs.workload)
                                : inputs.amendments.rows;
  if (rows.empty()) return;
  const auto work = static_cast<std::uint32_t>(trace.work.expansion + rows.size());
  std::erase_if(rows, [&](RowId row) {
    return std::ranges::binary_search(trace.matches, row, {}, &Match::row);
  });
  ScanTracer tracer(inputs.workload, trace, std::max(trace.events.back().phase, Phase::kExpansion));
  tracer.scan(rows);
  tracer.finish();
  trace.work.expansion = work;
}

}  // namespace

Tracer::Tracer(const JoinInputs& inputs, const Method& config, const Question& question)
    : inputs_(inputs.each_way()),
      config_(checked_config(inputs, config, question)),
      question_(question) {}

const std::vector<NodeId>& Tracer::seeds_from(RowId parent, const Progress& progress) {
  std::vector<RowId> unknown;
  for (RowId row = parent; !shared_seeds_.contains(row); row = inputs_.tree->parent[row]) {
    unknown.push_back(row);
  }
  if (unknown.empty()) return shared_seeds_.at(parent);
  Walker<NoObserver> walk(inputs_, config_.walk(), question_);
  for (const RowId row : std::views::reverse(unknown)) {
    progress.check();
    answer(walk, row, shared_seeds_.at(inputs_.tree->parent[row]), no_lap);
    shared_seeds_[row] = walk.shared_seeds;
  }
  return shared_seeds_.at(parent);
}

Trace Tracer::trace(RowId query, bool cold, const Progress& progress) {
  const Workload& workload = inputs_.workload;
  Trace trace{.query = query, .config = config_, .question = question_};
  if (!question_.is_nearest()) trace.threshold = question_.threshold();
  trace.roles =
      NodeRoles(workload, config_.walks() ? inputs_.index->space : Space({workload.data}));
  if (!wanted_queries(workload, {.rows = std::vector{query}})[query]) return trace;
  if (!config_.walks() || question_.is_nearest()) {
    config_.walks() ? trace_search(inputs_, trace) : trace_scan(inputs_, trace);
    if (const LibraryIndex* staged = staged_index(inputs_, config_, question_)) {
      end_as_library(*staged, workload, trace, progress);
      return trace;
    }
    trace_follow_up(inputs_, trace);
    return trace;
  }
  if (config_.shares_work() && !cold) trace.parent = inputs_.tree->parent[query];
  Walker<Recorder> walk(inputs_, config_.walk(), question_);
  answer(walk, query, seeds_from(trace.parent, progress), no_lap);
  trace.events = std::move(walk.observer.events);
  trace.matches = std::move(walk.matches);
  trace.work = walk.work;
  trace_follow_up(inputs_, trace);
  return trace;
}

std::vector<Match> rows_that_find(const JoinInputs& inputs, const Method& config,
                                  const Question& question, RowId query,
                                  std::span<const Match> rows, const Progress& progress) {
  // Few at a time, as each may have a great many matches.
  constexpr std::size_t kAtOnce = 256;
  std::vector<Match> finders;
  if (question.is_nearest()) return finders;
  for (std::size_t begin = 0; inputs.workload.self_join() && begin < rows.size();
       begin += kAtOnce) {
    const auto some = rows.subspan(begin, std::min(kAtOnce, rows.size() - begin));
    RunOptions options{std::vector<RowId>(some.size())};
    std::ranges::transform(some, options.rows->begin(), &Match::row);
    const PairTable found =
        run_join(inputs.each_way(), config, question, options, progress.silent()).pairs;
    for (const Match& match : some) {
      if (std::ranges::binary_search(found.of(match.row), query, {}, &Match::row))
        finders.push_back(match);
    }
  }
  return finders;
}

Trace trace_query(const JoinInputs& inputs, const Method& config, const Question& question,
                  RowId query, bool cold, const Progress& progress) {
  return Tracer(inputs, config, question).trace(query, cold, progress);
}

}  // namespace joinscope
