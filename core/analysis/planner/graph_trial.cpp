#include "core/analysis/planner/graph_trial.hpp"

#include <algorithm>

#include "core/join/check/recall_checker.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/join/model/pair_lists.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kFirstTrialRows = 256;
constexpr std::size_t kProbeRows = 48;
constexpr std::size_t kMaxTrialPairs = std::size_t{1} << 23U;

}  // namespace

GraphTrial::GraphTrial(const Project& project, const JoinSpec& spec, double query_work,
                       double budget, const Progress& progress)
    : question_(spec.asked()), query_work_(query_work) {
  const Workload workload = project.workload(spec);
  const std::vector<RowId> asked = workload.asked_rows();
  queries_ = static_cast<double>(asked.size());
  const std::vector<RowId> order = tuning_rows(
      asked, static_cast<std::size_t>(std::min(budget / query_work, queries_)), spec.index.seed);
  const double needed = RecallChecker::matched_rows_needed(spec.target_recall);
  truth_.offsets.resize(workload.queries->rows() + 1);
  double matched = 0;
  while (size() < order.size() && matched < needed / 2) {
    const std::size_t end = std::min(order.size(), std::max(2 * size(), kFirstTrialRows));
    const RunOptions more{std::vector(order.data() + size(), order.data() + end),
                          kMaxTrialPairs - truth_.size()};
    try {
      truth_ = united(truth_, project.truth(spec)->of_queries(question_, more, progress));
    } catch (const TooManyPairs&) {
      break;
    }
    for (const RowId query : *more.rows) matched += truth_.of(query).empty() ? 0 : 1;
    sample_.insert(sample_.end(), more.rows->begin(), more.rows->end());
  }
  // A self-join lists a pair under one of its rows, and is checked from both.
  if (matched > 0) checking_work_ = work() * needed / matched / (workload.self_join() ? 2 : 1);
}

std::optional<Trial> GraphTrial::run(const JoinInputs& inputs, const Method& config,
                                     double work_limit, const Progress& progress) const {
  // The ordering is paid once; the rest grows with the queries.
  const auto whole_work = [&](const JoinStats& stats) {
    const auto distances = static_cast<double>(stats.distances);
    return stats.work - distances + distances * queries_ / static_cast<double>(stats.queries);
  };
  const RunOptions few{std::vector(sample_.data(), sample_.data() + std::min(kProbeRows, size()))};
  if (whole_work(run_join(inputs, config, question_, few, progress).stats) > 2 * work_limit)
    return std::nullopt;

  const JoinResult result = run_join(inputs, config, question_, {sample_}, progress);
  std::vector<SampledRow> rows;
  rows.reserve(size());
  for (const RowId query : sample_)
    rows.push_back(
        {recall_of(result.pairs, truth_, query), static_cast<double>(size()) / queries_});
  const RecallEstimate recall = estimate_recall(rows);
  return Trial{config, recall.value, recall.low, whole_work(result.stats) + checking_work_};
}

}  // namespace joinscope
