#include "core/join/partition/probe_tuner.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostSampledPairs = std::size_t{1} << 22U;
constexpr std::size_t kPairsLookedAt = 24;

std::vector<RowId> ascending(std::span<const RowId> rows) {
  std::vector<RowId> sorted(rows.begin(), rows.end());
  std::ranges::sort(sorted);
  return sorted;
}

}  // namespace

ProbeTuner::ProbeTuner(CellJoin& join, const Workload& workload, const Question& question,
                       const CellOptions& options, const Progress& progress)
    : join_(&join),
      workload_(&workload),
      question_(question),
      options_(options),
      progress_(progress.silent()),
      mutual_(workload.self_join() && !workload.both_ways && !workload.query_filter &&
              !workload.data_filter) {}

void ProbeTuner::tune() {
  const std::vector<RowId> asked = workload_->asked_rows();
  std::vector<RowId> order = Random(options_.seed, 8).sample(asked.size(), asked.size());
  for (RowId& place : order) place = asked[place];
  const auto all = static_cast<double>(asked.size());
  const double target = options_.target_recall;
  const auto first = std::span(order).first(std::min(order.size(), kFirstSample));
  std::vector<Evidence> made_up;
  for (std::size_t size = first.size();; size = std::min(2 * size, order.size())) {
    const bool has_room = add_true_pairs(std::span(order).first(size).subspan(evidence_.size()));
    const auto sampled = static_cast<double>(evidence_.size());
    // Half of the recall that may be lost is left for real misses.
    const double best_case = assured_recall(recalls_at(evidence_, SIZE_MAX), sampled / all, false);
    const bool suffices = best_case >= (1 + target) / 2;
    join_->probes_ = least_probes(evidence_, sampled / all);

    if (best_case < target && !question_.is_nearest()) {
      if (made_up.empty())
        made_up = made_up_pairs(std::span(order).first(std::min(order.size(), 2 * kFirstSample)));
      join_->probes_ = std::max(join_->probes_, least_probes(made_up, 0));
    }
    join_->tuning_.probed_share = probed_share(first);
    // Twice the sample must cost no more than it could save, and little beside the exact join.
    // An index that is made ahead is worth a larger one.
    const double affordable =
        options_.without_queries
            ? std::min(all / 2, 4096.0)
            : all * std::min(join_->tuning_.probed_share / 2, mutual_ ? 1.0 / 16 : 1.0 / 8);
    if (suffices || !has_room || size == order.size() || 2 * sampled > affordable) break;
  }
  Recall pooled;
  for (const Recall& query : recalls_at(evidence_, join_->probes_))
    pooled = {pooled.found + query.found, pooled.total + query.total};
  join_->tuning_.recall = pooled.value();
  join_->tuning_.queries = evidence_.size();
}

bool ProbeTuner::add_true_pairs(std::span<const RowId> queries) {
  const RunOptions run{ascending(queries), queries.size() > 1 ? kMostSampledPairs : SIZE_MAX};
  PairTable truth;
  try {
    truth = join_->run(workload_->each_way(), question_, run, true, progress_).pairs;
  } catch (const TooManyPairs&) {
    if (queries.size() == 1) throw;
    if (evidence_.empty()) add_true_pairs(queries.first((queries.size() + 3) / 4));
    return false;
  }
  std::vector<RowId> askers;
  std::vector<RowId> partners;
  std::vector<CellId> cells;
  for (const RowId query : queries) {
    const auto matches = truth.of(query);
    const std::size_t count = std::min(matches.size(), kPairsLookedAt);
    evidence_.push_back({matches.size(), std::vector<std::size_t>(count)});
    for (const std::uint32_t place : Random(options_.seed, query).sample(matches.size(), count)) {
      askers.push_back(query);
      partners.push_back(matches[place].row);
      cells.push_back(join_->cell_of(matches[place].row));
    }
  }
  std::vector<std::size_t> needs = ranks_of(*workload_->queries, askers, cells);
  if (mutual_) {
    std::ranges::transform(askers, cells.begin(), [&](RowId row) { return join_->cell_of(row); });
    std::ranges::transform(
        needs, ranks_of(*workload_->data, partners, cells), needs.begin(),
        [](std::size_t there, std::size_t back) { return std::min(there, back); });
  }
  auto next = needs.begin();
  for (Evidence& query : std::span(evidence_).last(queries.size())) {
    for (std::size_t& probes : query.needs) probes = *next++;
  }
  pairs_ += truth.size();
  return pairs_ < kMostSampledPairs;
}

std::vector<std::size_t> ProbeTuner::ranks_of(const VectorSet& set, std::span<const RowId> rows,
                                              std::span<const CellId> cells) const {
  std::vector<std::size_t> found(rows.size());
  const auto look = [&](std::size_t begin, std::size_t end, int) {
    // A row that stands several times in a run is looked from once.
    std::vector<RowId> distinct(rows.data() + begin, rows.data() + end);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    std::size_t next = begin;
    join_->cells_->look_from(join_->plan_.sieve->encode(set, distinct, true),
                             first_places(distinct.size()),
                             [&](std::size_t i, const Centres::View& view) {
                               for (; next < end && rows[next] == distinct[i]; ++next)
                                 found[next] = view.rank_of(cells[next]);
                             });
  };
  parallel_for(rows.size(), 256, look, progress_);
  return found;
}

std::vector<ProbeTuner::Evidence> ProbeTuner::made_up_pairs(std::span<const RowId> queries) const {
  const VectorSet& set = *workload_->queries;
  const Sieve& sieve = *join_->plan_.sieve;
  const std::size_t dimension = set.dimension();
  const double length = std::sqrt(workload_->metric->squared(question_.threshold()));
  Buffer<float> values(queries.size() * dimension);
  std::vector<float> towards(dimension);
  const std::vector<std::uint32_t> all = first_places(queries.size());
  const std::vector<CellId> homes = join_->cells_->nearest_cells(
      sieve.encode(set, {queries.begin(), queries.end()}, true), all, progress_);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const std::span<float> partner(&values[i * dimension], dimension);
    set.copy_row(queries[i], partner);
    Random random(options_.seed, i);
    const std::vector<CellId> near = join_->cells_->by_rank(set, queries[i], 4);
    const auto members = join_->members_[near[random.below(near.size())]];
    if (members.empty()) continue;
    workload_->data->copy_row(join_->data_.rows[members[random.below(members.size())]], towards);
    double squared = 0;
    for (std::size_t axis = 0; axis < dimension; ++axis)
      squared += std::pow(double{towards[axis]} - partner[axis], 2);
    const double step = squared > 0 ? length / std::sqrt(squared) : 0;
    for (std::size_t axis = 0; axis < dimension; ++axis)
      partner[axis] = static_cast<float>(
          std::clamp(partner[axis] + step * (double{towards[axis]} - partner[axis]), -3e38, 3e38));
  }
  const VectorSet partners(dimension, std::move(values));
  const std::vector<std::size_t> there =
      ranks_of(set, queries,
               join_->cells_->nearest_cells(sieve.encode(partners, all, true), all, progress_));
  const std::vector<std::size_t> back = mutual_ ? ranks_of(partners, all, homes) : there;
  std::vector<Evidence> made_up;
  made_up.reserve(queries.size());
  for (std::size_t i = 0; i < queries.size(); ++i)
    made_up.push_back({1, {std::min(there[i], back[i])}});
  return made_up;
}

std::vector<Recall> ProbeTuner::recalls_at(std::span<const Evidence> evidence, std::size_t probes) {
  std::vector<Recall> recalls;
  recalls.reserve(evidence.size());
  for (const Evidence& query : evidence) {
    const std::size_t within =
        std::ranges::count_if(query.needs, [&](std::size_t needed) { return needed <= probes; });
    recalls.push_back(
        {query.pairs * within / std::max<std::size_t>(query.needs.size(), 1), query.pairs});
  }
  return recalls;
}

std::size_t ProbeTuner::least_probes(std::span<const Evidence> evidence,
                                     double sampled_share) const {
  std::vector<std::size_t> needs{1};
  for (const Evidence& query : evidence)
    needs.insert(needs.end(), query.needs.begin(), query.needs.end());
  std::ranges::sort(needs);
  // Only some of a query's pairs were looked at, so even a sample of all queries leaves a margin.
  const bool thinned = std::ranges::any_of(
      evidence, [](const Evidence& query) { return query.pairs > query.needs.size(); });
  const double share = thinned ? std::min(sampled_share, 0.5) : sampled_share;
  return *std::partition_point(needs.begin(), needs.end() - 1, [&](std::size_t probes) {
    const std::vector<Recall> recalls = recalls_at(evidence, probes);
    // A few dense spots may hold most pairs of the sample, and say little of the rest.
    double shares = 0;
    double matched = 0;
    for (const Recall& query : recalls) {
      shares += query.total > 0 ? query.value() : 0;
      matched += query.total > 0 ? 1 : 0;
    }
    return assured_recall(recalls, share, false) < options_.target_recall ||
           shares < options_.target_recall * matched;
  });
}

double ProbeTuner::probed_share(std::span<const RowId> queries) const {
  const SievedRows sieved =
      join_->plan_.sieve->encode(*workload_->queries, ascending(queries), true);
  const std::vector<CellId> probes =
      join_->probes_of(*workload_->queries, sieved, first_places(queries.size()), progress_);
  double rows = 0;
  for (const CellId cell : probes) rows += static_cast<double>(join_->members_[cell].size());
  return rows / static_cast<double>(queries.size() * join_->data_.rows.size());
}

}  // namespace joinscope
