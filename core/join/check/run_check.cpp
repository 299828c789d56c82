#include "core/join/check/run_check.hpp"

#include <unordered_map>
#include "core/join/join.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostCheckedPairs = std::size_t{1} << 22U;

/// Gives `measure` all of `rows`, or parts of them where it throws TooManyPairs.
template <class Measure>
void in_parts_that_fit(std::span<const RowId> rows, const Measure& measure) {
  for (std::size_t length = rows.size(); !rows.empty();) {
    length = std::min(length, rows.size());
    try {
      measure(RunOptions{std::vector(rows.data(), rows.data() + length),
                         length > 1 ? kMostCheckedPairs : SIZE_MAX});
      rows = rows.subspan(length);
    } catch (const TooManyPairs&) {
      if (length == 1) throw;
      length = (length + 3) / 4;
    }
  }
}

/// No method reports a false pair, so a row's recall is its count over its true count.
std::vector<Recall> recalls_within(const JoinInputs& inputs, const Question& question,
                                   const JoinTally& tally, bool of_data,
                                   std::span<const RowId> rows, const Progress& progress) {
  const bool both_roles = has_one_side(tally.workload);
  JoinInputs checked = inputs;
  checked.workload = tally.workload.each_way();
  std::unordered_map<RowId, std::size_t> totals;
  in_parts_that_fit(rows, [&](const RunOptions& some) {
    const PairTable pairs = (of_data ? exact_join_of_data(checked.workload, question, *some.rows,
                                                          {.max_pairs = some.max_pairs}, progress)
                                     : exact_join_of_queries(checked, question, some, progress))
                                .pairs;
    for (RowId query = 0; query < pairs.queries(); ++query) {
      std::size_t own = 0;
      for (const Match& match : pairs.of(query)) {
        if (both_roles || tally.workload.reports(query, match.row))
          ++(of_data ? totals[match.row] : own);
      }
      if (own > 0) totals[query] += own;
    }
  });
  std::vector<Recall> recalls;
  recalls.reserve(rows.size());
  for (const RowId row : rows) {
    recalls.push_back({(of_data ? 0 : tally.by_query[row]) +
                           std::size_t{of_data || both_roles ? tally.by_row[row] : 0},
                       totals[row]});
  }
  return recalls;
}

}  // namespace

std::vector<CheckedSide> sides_of(const JoinTally& tally, const Amendments& amendments,
                                  bool nearest) {
  std::vector<CheckedSide> sides{{tally.workload.asked_rows(), tally.by_query, amendments.queries}};
  std::vector<std::uint32_t>& found = sides.front().found;
  if (has_one_side(tally.workload)) {
    std::ranges::transform(found, tally.by_row, found.begin(), std::plus());
  } else if (!nearest) {
    sides.push_back({offered_rows(tally.workload), tally.by_row, amendments.rows});
  }
  return sides;
}

RecallChecker::Measure measure_against_exact_join(const JoinInputs& inputs, const Method& method,
                                                  const Question& question, const JoinTally& tally,
                                                  const GroundTruth& truth,
                                                  const Progress& progress) {
  return [&](std::size_t side, const std::vector<RowId>& rows) {
    progress.report("Checking the recall", 0);
    const Progress silent = progress.silent();
    if (!question.is_nearest())
      return recalls_within(inputs, question, tally, side > 0, rows, silent);
    // A query finds the same rows whenever it runs.
    std::vector<Recall> recalls;
    in_parts_that_fit(rows, [&](const RunOptions& some) {
      const PairTable nearest = inputs.cells
                                    ? exact_join_of_queries(inputs, question, some, silent).pairs
                                    : truth.of_queries(question, some, silent);
      const PairTable found = run_join(inputs, method, question, {some.rows}, silent).pairs;
      for (const RowId query : *some.rows) recalls.push_back(recall_of(found, nearest, query));
    });
    return recalls;
  };
}

}  // namespace joinscope
