#include "core/analysis/planner/recall_trial.hpp"

#include <algorithm>
#include <cmath>

#include "core/join/join.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kFirstTrialRows = 256;
constexpr std::size_t kProbeRows = 48;
constexpr std::size_t kMaxTrialPairs = std::size_t{1} << 23U;

}  // namespace

RecallTrial::RecallTrial(const Project& project, const JoinSpec& spec, std::size_t most,
                         const Progress& progress)
    : threshold_(spec.radius()) {
  const std::vector<RowId> asked = project.workload(spec).asked_rows();
  queries_ = asked.size();
  const std::vector<std::uint32_t> order = Random(spec.index.seed, 2).sample(queries_, queries_);
  const std::size_t limit = std::min(queries_, most);
  // What the largest sample would leave in doubt, if one of `rows` has this `doubt`.
  const auto is_hopeless = [&](double doubt, std::size_t rows) {
    const double unsampled = 1 - static_cast<double>(limit) / static_cast<double>(queries_);
    return doubt * unsampled * static_cast<double>(rows) >
           (1 - spec.target_recall) * static_cast<double>(limit);
  };
  if (is_hopeless(3, 1)) return;
  std::size_t pairs = 0;
  // Half of the recall that may be lost is left for real misses.
  for (std::size_t step = kFirstTrialRows;
       size() < limit && best_case_ < (1 + spec.target_recall) / 2;) {
    RunOptions options{.rows = std::vector<RowId>(), .max_pairs = kMaxTrialPairs - pairs};
    for (std::size_t i = size(); i < std::min(limit, size() + step); ++i) {
      options.rows->push_back(asked[order[i]]);
    }
    try {
      const PairTable truth = project.truth(spec)->of_queries(threshold_, options, progress);
      for (const RowId row : *options.rows) {
        rows_.push_back(row);
        flawless_.push_back({truth.of(row).size(), truth.of(row).size()});
      }
      pairs += truth.size();
    } catch (const TooManyPairs&) {
      break;
    }
    best_case_ = assured_recall(flawless_, sampled_share());
    if (is_hopeless(1 - best_case_, size())) break;
    step = size();
  }
}

double RecallTrial::sampled_share() const {
  return static_cast<double>(size()) / static_cast<double>(queries_);
}

std::optional<Trial> RecallTrial::run(const JoinInputs& inputs, const JoinConfig& config,
                                      double work_limit, const Progress& progress) const {
  const auto run_first = [&](std::size_t count) {
    const RunOptions options{.rows =
                                 std::vector(rows_.data(), rows_.data() + std::min(count, size()))};
    return run_join(inputs, config, threshold_, options, progress);
  };
  // The ordering is paid once; the rest grows with the queries.
  const auto whole_work = [&](const JoinStats& stats) {
    const auto distances = static_cast<double>(stats.distances);
    return stats.work - distances +
           distances * static_cast<double>(queries_) / static_cast<double>(stats.queries);
  };
  if (whole_work(run_first(kProbeRows).stats) > 2 * work_limit) return std::nullopt;

  const JoinResult result = run_first(size());
  std::vector<Recall> per_query = flawless_;
  Recall pooled{result.pairs.size(), 0};
  for (std::size_t i = 0; i < size(); ++i) {
    per_query[i].found = result.pairs.of(rows_[i]).size();
    pooled.total += per_query[i].total;
  }
  return Trial{config, pooled.value(), assured_recall(per_query, sampled_share()),
               whole_work(result.stats)};
}

}  // namespace joinscope
