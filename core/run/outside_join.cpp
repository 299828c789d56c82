#include "core/api/outside_join.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/analysis/planner/planner.hpp"
#include "core/join/check/recall_checker.hpp"
#include "core/join/partition/probe_tuner.hpp"
#include "core/results/dedup.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// Sending a row to its cells takes about as long as comparing so many pairs.
constexpr double kPairsForMovedRow = 250'000;

std::size_t queries_of(const OutsideJoin& join) {
  return join.queries > 0 ? join.queries : join.rows;
}

bool takes_each_pair_once(const OutsideJoin& join) {
  return join.queries == 0 && !join.question.is_nearest();
}

std::size_t cells_of(const OutsideJoin& join) {
  return CellJoin::cell_count(static_cast<double>(join.rows),
                              static_cast<double>(queries_of(join)));
}

std::size_t trained_rows_of(const OutsideJoin& join) {
  return std::min(join.rows, kTrainedRowsPerCell * cells_of(join));
}

/// It sees whole distances, so every machine finds the same cells with one of its own.
PreFilterPtr plain_filter(const VectorSetPtr& set) {
  PrincipalAxes none{.mean = std::vector<float>(set->dimension())};
  const std::size_t count = std::min<std::size_t>(set->rows(), 64);
  std::vector<float> room;
  const std::span<const float> values = set->block(0, count, room);
  for (std::size_t at = 0; at < values.size(); ++at)
    none.mean[at % set->dimension()] += values[at] / static_cast<float>(count);
  return make_axes_filter(std::move(none), Metric::kL2);
}

}  // namespace

bool may_gain_from_cells(const OutsideJoin& join) {
  const auto rows = static_cast<double>(join.rows);
  const auto queries = static_cast<double>(queries_of(join));
  const bool once = takes_each_pair_once(join);
  const double pairs = rows * queries / (once ? 2 : 1);
  return pairs > kPairsForMovedRow * static_cast<double>(join.rows + join.queries) &&
         cells_may_pay(join.metric, join.target, usual_exact_seconds(pairs, join.dimension),
                       CellJoin::share_of_exact_join(rows, queries, once));
}

OutsideDraw draw_for_cells(const OutsideJoin& join) {
  if (std::max(join.rows, join.queries) > kMaxRows)
    throw Error("a set has at most 2,147,483,647 rows");
  // The true pairs take one pass over all data, so the sample cannot grow step by step. This one
  // costs about as much as finding the rows' cells.
  const std::size_t tried = std::clamp(std::bit_ceil(2 * cells_of(join)),
                                       2 * ProbeTuner::kFirstSample, ProbeTuner::kLargestSample);
  return {tuning_rows(first_places(queries_of(join)), tried, join.seed),
          Random(join.seed, 7).sample(join.rows, trained_rows_of(join)),
          ProbeTuner::kPairsLookedAt};
}

OutsideCells make_cells(const OutsideJoin& join, const OutsideSample& sample) {
  const std::vector<RowId> drawn = first_places(trained_rows_of(join));
  std::vector<SampledPairs> truth;
  auto next = static_cast<RowId>(drawn.size());
  for (const std::size_t count : sample.pairs) {
    truth.push_back({count, first_places(std::min(count, ProbeTuner::kPairsLookedAt))});
    for (RowId& partner : truth.back().partners) partner = next++;
  }
  if (next != sample.rows.rows() || truth.size() != sample.queries.rows())
    throw Error("this is not the sample that was drawn");

  TuningSample tuning{
      .workload = make_workload(share(sample.queries), share(sample.rows), join.metric),
      .is_mutual = takes_each_pair_once(join),
      .all_queries = queries_of(join),
      .queries = first_places(truth.size()),
      .data_rows = drawn,
      .is_paid_for = true};
  tuning.true_pairs = [&](std::span<const RowId> queries, std::size_t /*most_pairs*/) {
    std::vector<SampledPairs> some(queries.size());
    std::ranges::transform(queries, some.begin(), [&](RowId query) { return truth[query]; });
    return some;
  };
  const VectorSetPtr& data = tuning.workload.data;
  const Centres centres(*data, {drawn}, plain_filter(data), cells_of(join), join.seed, {});
  const CellOptions options{.target_recall = join.target, .seed = join.seed};
  return {centres.points().gather(centres.tour({})),
          ProbeTuner(centres, tuning, join.question, options, {}).tune().reach};
}

std::vector<std::int32_t> cells_to_probe(const OutsideCells& cells, Metric metric,
                                         const Matrix& rows, std::size_t most) {
  const VectorSetPtr points = share(cells.centres.as_floats());
  if (points->dimension() != rows.dimension()) throw Error("the dimensions differ");
  const Centres centres(*points, plain_filter(points));
  const VectorSetPtr placed = make_workload(nullptr, share(rows), metric).data;
  const std::vector<RowId> all = first_places(rows.rows());
  const Adjacency probes =
      centres.cells_within({.rows = all, .source = placed}, all, cells.reach, {});
  std::vector<std::int32_t> padded(all.size() * most, -1);
  for (const RowId row : all)
    std::copy_n(probes[row].begin(), std::min(most, probes[row].size()), &padded[row * most]);
  return padded;
}

RowDecisions decide_by_pairs(const PairTable& pairs, KeepRule rule) {
  // The decisions do not look at the vectors.
  const VectorSetPtr rows = share(VectorSet(1, Buffer<std::uint8_t>(pairs.queries(), 0)));
  return deduplicate({rows, rows}, pairs, {.rule = rule});
}

OutsideVerdict check_outside_run(const OutsideRun& run) {
  std::vector<CheckedSide> sides;
  sides.reserve(run.sides.size());
  for (const OutsideSide& side : run.sides)
    sides.push_back({first_places(side.found.size()), side.found, side.exact});
  RecallChecker checker(
      std::move(sides), run.measure,
      {.target = run.target,
       .seed = run.seed,
       .round = run.round,
       .run_queries = run.examined / static_cast<double>(run.sides.back().found.size()),
       .can_mend = true,
       .nearest = run.nearest});
  OutsideVerdict verdict;
  if (!checker.finds_dense_misses()) verdict.check = checker.check();
  verdict.passed = verdict.check && checker.passes(verdict.check->recall);
  verdict.follow_up = {checker.rows_to_follow_up(0), checker.rows_to_follow_up(1)};
  return verdict;
}

}  // namespace joinscope
