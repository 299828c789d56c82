#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "core/api/studies.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/join/model/pair_lists.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr float kNothingSeen = std::numeric_limits<float>::infinity();

std::size_t order_of(std::uint64_t value, std::uint64_t other) {
  if (value == other) return 1;
  return value < other ? 0 : 2;
}

/// The steps at which the best distance fell, with that distance; and the last step.
struct Approach {
  std::vector<std::pair<std::size_t, float>> records;
  std::size_t steps = 0;

  [[nodiscard]] float best_after(std::size_t step) const {
    const auto later =
        std::ranges::upper_bound(records, step, {}, &std::pair<std::size_t, float>::first);
    return later == records.begin() ? kNothingSeen : std::prev(later)->second;
  }
};

Approach approach_of(const Workload& workload, const Trace& trace) {
  Approach approach;
  float best = kNothingSeen;
  for (const TraceEvent& event : trace.events) {
    if (event.kind != EventKind::kDistance) continue;
    ++approach.steps;
    const RowRef seen = trace.roles.locate(event.node);
    const bool itself = workload.self_join() && seen.row == trace.query;
    if (seen.side != Side::kData || itself || event.distance >= best) continue;
    best = event.distance;
    approach.records.emplace_back(approach.steps, best);
  }
  return approach;
}

ApproachPoint quartiles_after(std::span<const Approach> approaches, std::size_t step) {
  std::vector<float> best;
  for (const Approach& approach : approaches) best.push_back(approach.best_after(step));
  std::ranges::sort(best);
  const std::size_t last = best.size() - 1;
  return {step, best[last / 4], best[last / 2], best[last - last / 4]};
}

}  // namespace

std::vector<QueryOutcome> run_queries(const JoinInputs& inputs, const Method& config,
                                      const Truth& truth, const Progress& progress) {
  // A row of a self-join has partners that only their own searches find.
  const bool all_rows = searches_from_both_rows(inputs.workload, config) || truth.exact();
  const JoinInputs walked = all_rows ? inputs : inputs.each_way();
  const JoinResult result =
      run_join(walked, config, truth.question, {all_rows ? std::nullopt : truth.sample}, progress);
  const std::vector<Recall> recalls = recall_by_query(walked.workload, result.pairs, truth);
  std::vector<QueryOutcome> outcomes;
  for (const RowId query : truth.sample ? *truth.sample : inputs.workload.asked_rows()) {
    outcomes.push_back({query, result.work[query].distances(), recalls[query]});
  }
  return outcomes;
}

Recall pooled_recall(std::span<const QueryOutcome> outcomes) {
  Recall pooled;
  for (const QueryOutcome& outcome : outcomes) {
    pooled.found += outcome.recall.found;
    pooled.total += outcome.recall.total;
  }
  return pooled;
}

OutcomeTable compare_outcomes(std::span<const QueryOutcome> method,
                              std::span<const QueryOutcome> baseline) {
  OutcomeTable cells;
  for (std::size_t i = 0; i < method.size(); ++i) {
    const std::size_t steps = order_of(method[i].steps, baseline[i].steps);
    const std::size_t recall = order_of(method[i].recall.found, baseline[i].recall.found);
    cells.at(steps).at(recall).push_back(method[i].query);
  }
  return cells;
}

std::vector<MatchBucket> bucket_matches(std::span<const QueryOutcome> outcomes,
                                        std::size_t Recall::*count) {
  std::vector<MatchBucket> buckets(1);
  for (const QueryOutcome& outcome : outcomes) {
    while (buckets.back().most < outcome.recall.total) {
      const std::size_t least = buckets.back().most + 1;
      buckets.push_back({least, 2 * least - 1});
    }
    buckets.at(std::bit_width(outcome.recall.*count)).queries.push_back(outcome.query);
  }
  return buckets;
}

MatchCurve trace_matches(const JoinInputs& inputs, const Method& config, const Question& question,
                         RowId query, std::span<const Match> truth, const Progress& progress) {
  const Trace trace = trace_query(inputs, config, question, query, false, progress);
  MatchCurve curve;
  for (const TraceEvent& event : trace.events) {
    if (event.kind != EventKind::kDistance) continue;
    ++curve.steps;
    const RowRef seen = trace.roles.locate(event.node);
    if (seen.side == Side::kData && std::ranges::binary_search(truth, seen.row, {}, &Match::row))
      curve.found_at.push_back(curve.steps);
  }
  return curve;
}

ApproachCurve trace_approach(const JoinInputs& inputs, const Method& config,
                             const Question& question, std::span<const RowId> queries,
                             const Progress& progress) {
  const std::vector<RowId> traced = sample_rows(queries, kApproachQueries, 1);
  std::vector<Approach> approaches(traced.size());
  const auto trace_one = [&](std::size_t place, std::size_t /*end*/, int /*worker*/) {
    approaches[place] =
        approach_of(inputs.workload,
                    trace_query(inputs, config, question, traced[place], false, progress.silent()));
  };
  parallel_for(traced.size(), 1, trace_one, progress, "Tracing queries");

  ApproachCurve curve;
  curve.without_data =
      std::erase_if(approaches, [](const Approach& one) { return one.records.empty(); });
  std::size_t last = 0;
  for (const Approach& approach : approaches) last = std::max(last, approach.steps);

  for (std::size_t step = 0; step < last;) {
    step = std::min(last, step + 1 + step / 8);
    const ApproachPoint point = quartiles_after(approaches, step);
    if (std::isfinite(point.upper_quartile)) curve.points.push_back(point);
  }
  return curve;
}

}  // namespace joinscope
