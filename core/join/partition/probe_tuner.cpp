#include "core/join/partition/probe_tuner.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostSampledPairs = std::size_t{1} << 22U;
/// The true pairs and the made-up ones each decide where the others say little. Even then, no more
/// than this share of the others is missed, so that a row which is unlike any sampled one finds
/// enough of its matches to be followed up.
constexpr double kLooseLoss = 0.1;

}  // namespace

ProbeTuner::ProbeTuner(const Centres& centres, const TuningSample& sample, const Question& question,
                       const CellOptions& options, const Progress& progress)
    : centres_(&centres),
      sample_(&sample),
      workload_(&sample.workload),
      question_(question),
      options_(options),
      progress_(progress.silent()) {}

TunedReach ProbeTuner::tune() {
  const std::vector<RowId>& order = sample_->queries;
  const auto first = [&](std::size_t count) {
    return std::span(order).first(std::min(order.size(), count));
  };
  const auto all = static_cast<double>(sample_->all_queries);
  const double loss = 1 - options_.target_recall;
  float reach = 0;
  double chance = 0;
  // What the sample leaves in doubt even if all its pairs are found.
  double doubt = 1;
  for (std::size_t size = kFirstSample;; size *= 2) {
    const bool has_room = add_true_pairs(first(size).subspan(evidence_.size()));
    chance = static_cast<double>(evidence_.size()) / all;
    doubt = 1 - estimate_recall(sample_at(HUGE_VALF, chance)).low;
    // One odd pair in a thin sample should not set the reach of all queries.
    const bool to_prove = doubt <= loss || question_.is_nearest();
    reach = least_reach(1 - std::max(loss, to_prove ? 0 : std::min(doubt, kLooseLoss)), chance,
                        to_prove);
    // A larger sample must cost less than it could save. Cells that are made ahead are worth more.
    const Adjacency probes = pilot_probes(reach);
    const double probed = static_cast<double>(probes.edge_count()) /
                          static_cast<double>(probes.size() * centres_->size());
    const double affordable =
        std::max(2 * kFirstSample / all, options_.without_queries ? std::min(0.5, 4096 / all)
                                                                  : std::min(probed / 4, 1.0 / 16));
    const bool is_too_dear = 2 * chance > affordable || doubt * chance > loss * affordable;
    if (size >= order.size() || !has_room ||
        (!sample_->is_paid_for && (doubt <= loss / 2 || is_too_dear)))
      break;
  }
  if (!question_.is_nearest() && chance < 1)
    reach = std::max(reach, made_up_reach(order, doubt > loss ? loss : std::max(loss, kLooseLoss)));
  reach = std::max(reach, border_reach(pilots()));
  return {reach, estimate_recall(sample_at(reach, chance))};
}

EncodedRows ProbeTuner::pilots() const {
  const std::span<const RowId> all = sample_->queries;
  return centres_->as_queries(*workload_->queries, all.first(std::min(all.size(), kFirstSample)));
}

Adjacency ProbeTuner::pilot_probes(float reach) const {
  const EncodedRows rows = pilots();
  return centres_->cells_within(rows, first_places(rows.rows.size()), reach, progress_);
}

bool ProbeTuner::add_true_pairs(std::span<const RowId> queries) {
  std::vector<SampledPairs> truth;
  try {
    truth = sample_->true_pairs(queries, queries.size() > 1 ? kMostSampledPairs : SIZE_MAX);
  } catch (const TooManyPairs&) {
    if (queries.size() == 1) throw;
    if (evidence_.empty()) add_true_pairs(queries.first((queries.size() + 3) / 4));
    return false;
  }
  std::vector<RowId> askers;
  std::vector<RowId> partners;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    evidence_.push_back({truth[i].count, std::vector<float>(truth[i].partners.size())});
    askers.insert(askers.end(), truth[i].partners.size(), queries[i]);
    partners.insert(partners.end(), truth[i].partners.begin(), truth[i].partners.end());
    pairs_ += truth[i].count;
  }
  const std::vector<float> needs = needs_of(askers, *workload_->data, partners);
  auto next = needs.begin();
  for (Evidence& query : std::span(evidence_).last(queries.size())) {
    for (float& need : query.needs) need = *next++;
  }
  return pairs_ < kMostSampledPairs;
}

std::vector<float> ProbeTuner::needs_of(std::span<const RowId> queries, const VectorSet& others,
                                        std::span<const RowId> partners) const {
  std::vector<float> needs(queries.size(), HUGE_VALF);
  const auto look = [&](std::size_t begin, std::size_t end, int) {
    const std::vector<std::uint32_t> all = first_places(end - begin);
    const EncodedRows here =
        centres_->as_queries(*workload_->queries, queries.subspan(begin, end - begin));
    const EncodedRows there = centres_->as_queries(others, partners.subspan(begin, end - begin));
    const auto look_between = [&](const EncodedRows& from, const EncodedRows& to) {
      const std::vector<CellId> homes = centres_->nearest_cells(to, all, progress_);
      centres_->look_from(from, all, [&](std::size_t i, const Centres::View& view) {
        needs[begin + i] = std::min(needs[begin + i], view.reach_to(homes[i]));
      });
    };
    look_between(here, there);
    if (sample_->is_mutual) look_between(there, here);
  };
  parallel_for(queries.size(), 128, look, progress_);
  return needs;
}

float ProbeTuner::made_up_reach(std::span<const RowId> order, double loss) const {
  const auto queries = order.first(static_cast<std::size_t>(
      std::min(std::max(10 / loss, 256.0), static_cast<double>(order.size()))));
  const VectorSet& set = *workload_->queries;
  const std::size_t dimension = set.dimension();
  const std::vector<RowId> goals =
      sample_rows(sample_->data_rows, 6 * centres_->size(), options_.seed);
  const std::vector<CellId> homes = centres_->nearest_cells(
      centres_->as_queries(*workload_->data, goals), first_places(goals.size()), progress_);
  const Adjacency goals_in = lists_holding(
      centres_->size(), goals.size(), [&](std::size_t goal) { return std::span(&homes[goal], 1); });
  const std::size_t count = std::min<std::size_t>(4, centres_->size());
  const std::vector<std::uint32_t> all = first_places(queries.size());
  const std::vector<CellId> near =
      centres_->nearest_cells(centres_->as_queries(set, queries), all, progress_, count);

  const double length = std::sqrt(workload_->metric->squared(question_.threshold()));
  Buffer<float> values(queries.size() * dimension);
  std::vector<float> towards(dimension);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const std::span<float> partner(&values[i * dimension], dimension);
    set.copy_row(queries[i], partner);
    Random random(options_.seed, i);
    const auto choice = goals_in[near[i * count + random.below(count)]];
    workload_->data->copy_row(
        goals[choice.empty() ? random.below(goals.size()) : choice[random.below(choice.size())]],
        towards);
    double squared = 0;
    for (std::size_t axis = 0; axis < dimension; ++axis)
      squared += std::pow(double{towards[axis]} - partner[axis], 2);
    const double step = squared > 0 ? length / std::sqrt(squared) : 0;
    for (std::size_t axis = 0; axis < dimension; ++axis)
      partner[axis] = static_cast<float>(
          std::clamp(partner[axis] + step * (double{towards[axis]} - partner[axis]), -3e38, 3e38));
  }
  std::vector<float> needs = needs_of(queries, VectorSet(dimension, std::move(values)), all);
  std::ranges::sort(needs, std::greater());
  return needs[static_cast<std::size_t>(loss * static_cast<double>(needs.size() - 1))];
}

bool ProbeTuner::is_cut_short(const JoinTally& tally, double reach) const {
  const double loss = 1 - options_.target_recall;
  std::vector<RowId> queries = workload_->asked_rows();
  std::erase_if(queries, [&](RowId query) { return tally.by_query[query] == 0; });
  queries = sample_rows(queries, static_cast<std::size_t>(std::min(15 / loss, 1e5)), options_.seed);
  std::vector<RowId> partners(queries.size());
  std::ranges::transform(queries, partners.begin(),
                         [&](RowId query) { return tally.first_match[query]; });
  // Pairs thin out with the reach: beyond it lie about a quarter as many as in its last three
  // quarters, so twice the loss may lie there. Few pairs must keep much farther from its end.
  const auto count = static_cast<double>(queries.size());
  const double edge = reach / 4 * std::pow(std::min(count * loss / 3, 1.0), 2);
  const auto outer = static_cast<double>(
      std::ranges::count_if(needs_of(queries, *workload_->data, partners),
                            [&](float need) { return need > edge && need <= reach; }));
  return outer > 0 && outer + 2 * std::sqrt(outer + 1) > 2 * loss * count;
}

std::vector<SampledRow> ProbeTuner::sample_at(float reach, double chance) const {
  std::vector<SampledRow> sample;
  sample.reserve(evidence_.size());
  for (const Evidence& query : evidence_) {
    const std::size_t looked_at = query.needs.size();
    const std::size_t within =
        std::ranges::count_if(query.needs, [&](float need) { return need <= reach; });
    sample.push_back(
        {{query.pairs * within / std::max<std::size_t>(looked_at, 1), query.pairs}, chance});
  }
  return sample;
}

float ProbeTuner::least_reach(double target, double chance, bool to_prove) const {
  std::vector<float> needs{0};
  for (const Evidence& query : evidence_)
    needs.insert(needs.end(), query.needs.begin(), query.needs.end());
  std::ranges::sort(needs);
  return *std::partition_point(needs.begin(), needs.end() - 1, [&](float reach) {
    const std::vector<SampledRow> sample = sample_at(reach, chance);
    // A few dense spots may hold most pairs of the sample, and say little of the rest.
    double surplus = 0;
    for (const SampledRow& query : sample)
      surplus += query.recall.total > 0 ? query.recall.value() - target : 0;
    const RecallEstimate recall = estimate_recall(sample);
    // Under k all queries weigh the same, so it is enough to clear the target by twice the doubt:
    // once for this sample, and once for that of the check.
    const bool has_margin = leaves_margin(recall, target) ||
                            (question_.is_nearest() && 2 * recall.low - recall.value >= target);
    return (to_prove && recall.low < target) || !has_margin || surplus < 0;
  });
}

float ProbeTuner::border_reach(const EncodedRows& queries) const {
  std::vector<float> needs(queries.rows.size());
  std::vector<CellId> nearest(std::min<std::size_t>(2, centres_->size()));
  centres_->look_from(queries, first_places(needs.size()),
                      [&](std::size_t i, const Centres::View& view) {
                        view.nearest(nearest);
                        needs[i] = view.reach_to(nearest.back());
                      });
  std::ranges::sort(needs);
  return needs[needs.size() / 4];
}

}  // namespace joinscope
