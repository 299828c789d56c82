#include "core/analysis/planner/recall_trial.hpp"

#include <algorithm>
#include <cmath>

#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kFirstTrialRows = 256;
constexpr std::size_t kProbeRows = 48;
constexpr std::size_t kMaxTrialPairs = std::size_t{1} << 23U;

double flawless_recall(std::span<const PairGroup> groups, double sampled_share) {
  std::vector<Recall> recalls;
  for (const PairGroup& group : groups) recalls.push_back({group.size(), group.size()});
  return assured_recall(recalls, sampled_share);
}

}  // namespace

RecallTrial::RecallTrial(const Project& project, const JoinSpec& spec, double query_work,
                         double budget, const Progress& progress)
    : question_(spec.asked()),
      target_(spec.target_recall),
      enough_((1 + target_) / 2),
      query_work_(query_work) {
  const Workload workload = project.workload(spec);
  const std::vector<RowId> asked = workload.asked_rows();
  order_ = Random(spec.index.seed, 2).sample(asked.size(), asked.size());
  for (RowId& place : order_) place = asked[place];
  const auto add_more = [&] {
    const double affordable = static_cast<double>(size()) + (budget - work_) / query_work_;
    return add_queries(
        *project.truth(spec),
        static_cast<std::size_t>(std::clamp(affordable, 0.0, static_cast<double>(order_.size()))),
        progress);
  };
  bool hopeful = add_more();
  if (best_case_ < enough_ && workload.metric->is_true)
    draw_pairs(workload, spec.index.seed, budget, progress);
  while (hopeful && sampled_share_ > 0 && best_case_ < enough_) hopeful = add_more();
}

bool RecallTrial::add_queries(GroundTruth& truth, std::size_t most, const Progress& progress) {
  // What the largest sample would leave in doubt, if one of `rows` has this `doubt`.
  const auto is_hopeless = [&](double doubt, std::size_t rows) {
    const double unsampled = 1 - static_cast<double>(most) / static_cast<double>(order_.size());
    return doubt * unsampled * static_cast<double>(rows) >
           (1 - target_) * static_cast<double>(most);
  };
  if (size() >= most || is_hopeless(3, 1)) return false;
  RunOptions options{
      .rows = std::vector(order_.data() + size(),
                          order_.data() + std::min(most, std::max(2 * size(), kFirstTrialRows))),
      .max_pairs = kMaxTrialPairs};
  for (const PairGroup& group : groups_) options.max_pairs -= group.size();
  work_ += query_work_ * static_cast<double>(options.rows->size());
  try {
    const PairTable pairs = truth.of_queries(question_, options, progress);
    for (const RowId query : *options.rows) {
      rows_.push_back(query);
      PairGroup& group = groups_.emplace_back();
      for (const Match& match : pairs.of(query)) group.push_back({query, match.row});
    }
  } catch (const TooManyPairs&) {
    return false;
  }
  sampled_share_ = static_cast<double>(size()) / static_cast<double>(order_.size());
  best_case_ = flawless_recall(groups_, sampled_share_);
  return !is_hopeless(1 - best_case_, size());
}

void RecallTrial::draw_pairs(const Workload& workload, std::uint64_t seed, double budget,
                             const Progress& progress) {
  const double draw_work = PairSampler::work_per_draw(workload);
  // Queries that nearly suffice are the surer way.
  if (work_ + draw_work > budget || best_case_ >= target_) return;
  PairSampler sampler(workload, question_.threshold(), seed);
  if (sampler.yield() * query_work_ * static_cast<double>(order_.size()) < 2 * draw_work) return;
  std::vector<PairGroup> drawn;
  double best_case = 0;
  for (double draws = 1; best_case < enough_ && work_ + draw_work <= budget; ++draws) {
    work_ += draw_work;
    const auto groups = sampler.draw(progress);
    if (!groups) return;
    drawn.insert(drawn.end(), groups->begin(), groups->end());
    best_case = flawless_recall(drawn, 0);
    const double most_draws = draws + std::floor((budget - work_) / draw_work);
    if ((1 - best_case) * draws > (1 - target_) * most_draws) return;
  }
  groups_ = std::move(drawn);
  best_case_ = best_case;
  sampled_share_ = 0;
  rows_.clear();
  for (const PairGroup& group : groups_) {
    for (const SampledPair& pair : group) rows_.push_back(pair.query);
  }
  std::ranges::sort(rows_);
  rows_.erase(std::ranges::unique(rows_).begin(), rows_.end());
}

std::optional<Trial> RecallTrial::run(const JoinInputs& inputs, const Method& config,
                                      double work_limit, const Progress& progress) const {
  // The ordering is paid once; the rest grows with the queries.
  const auto whole_work = [&](const JoinStats& stats) {
    const auto distances = static_cast<double>(stats.distances);
    return stats.work - distances +
           distances * static_cast<double>(order_.size()) / static_cast<double>(stats.queries);
  };
  const auto work_by_first = [&](std::size_t count) {
    const RunOptions options{
        std::vector(order_.data(), order_.data() + std::min(count, order_.size()))};
    return whole_work(run_join(inputs, config, question_, options, progress).stats);
  };
  if (work_by_first(kProbeRows) > 2 * work_limit) return std::nullopt;

  const JoinResult result = run_join(inputs, config, question_, {rows_}, progress);
  std::vector<Recall> recalls;
  Recall pooled;
  for (const PairGroup& group : groups_) {
    const std::size_t found = std::ranges::count_if(group, [&](const SampledPair& pair) {
      return std::ranges::binary_search(result.pairs.of(pair.query), pair.row, {}, &Match::row);
    });
    recalls.push_back({found, group.size()});
    pooled = {pooled.found + found, pooled.total + group.size()};
  }
  // The queries of drawn pairs all have matches, and so cost more than most.
  return Trial{config, pooled.value(), assured_recall(recalls, sampled_share_),
               sampled_share_ > 0 ? whole_work(result.stats) : work_by_first(kFirstTrialRows)};
}

}  // namespace joinscope
