#include "core/api/outside_join.hpp"

#include "core/join/check/recall_checker.hpp"
#include "core/join/exact/pre_filter.hpp"

namespace joinscope {

std::vector<RowId> rows_to_tune_on(std::size_t rows, std::size_t count, std::uint64_t seed) {
  return tuning_rows(first_places(rows), count, seed);
}

RecallEstimate estimate_from_queries(std::span<const Recall> queries, double share) {
  std::vector<SampledRow> sample;
  sample.reserve(queries.size());
  for (const Recall& query : queries) sample.push_back({query, share});
  return estimate_recall(sample);
}

OutsideVerdict check_outside_run(const OutsideRun& run) {
  std::vector<CheckedSide> sides;
  sides.reserve(run.sides.size());
  for (const OutsideSide& side : run.sides)
    sides.push_back({first_places(side.found.size()), side.found, side.exact});
  const auto measure = [&](std::size_t side, const std::vector<RowId>& rows) {
    std::vector<Recall> recalls;
    recalls.reserve(rows.size());
    for (const std::size_t total : run.count_pairs(side, rows))
      recalls.push_back({run.sides[side].found[rows.at(recalls.size())], total});
    return recalls;
  };
  RecallChecker checker(
      std::move(sides), measure,
      {.target = run.target,
       .seed = run.seed,
       .round = run.round,
       .run_queries = run.examined / static_cast<double>(run.sides.back().found.size()),
       .can_mend = true});
  OutsideVerdict verdict;
  if (!checker.finds_dense_misses()) verdict.check = checker.check();
  verdict.passed = verdict.check && checker.passes(verdict.check->recall);
  verdict.follow_up = {checker.rows_to_follow_up(0), checker.rows_to_follow_up(1)};
  return verdict;
}

}  // namespace joinscope
