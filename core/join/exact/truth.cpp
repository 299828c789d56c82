#include "core/join/exact/truth.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/join/exact/exact.hpp"
#include "core/support/memory.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

/// Wilson's 95% interval for a share seen in `trials` independent trials.
RecallEstimate wilson_interval(double share, double trials) {
  constexpr double kZ = 1.959964;
  const double pull = kZ * kZ / trials;
  const double centre = (share + pull / 2) / (1 + pull);
  const double half = kZ * std::sqrt((share * (1 - share) + pull / 4) / trials) / (1 + pull);
  return {share, std::clamp(centre - half, 0.0, share), std::clamp(centre + half, share, 1.0),
          true};
}

/// A query's pairs are found or missed together, so they are worth fewer independent trials than
/// their number: as many as would give the variance seen between the sampled queries.
double effective_trials(const PairTable& found, const Truth& truth, const Recall& pooled) {
  const double share = pooled.value();
  const auto total = static_cast<double>(pooled.total);
  double squared_residuals = 0;
  double squared_sizes = 0;
  for (const RowId query : *truth.sample) {
    const Recall own = measure_recall(found.of(query), truth.pairs.of(query));
    const auto size = static_cast<double>(own.total);
    squared_residuals += std::pow(static_cast<double>(own.found) - share * size, 2);
    squared_sizes += size * size;
  }
  // With no miss or no find there is no variance to see: assume the worst, all or nothing.
  if (pooled.found == 0 || pooled.found == pooled.total || squared_residuals == 0) {
    return total * total / squared_sizes;
  }
  return std::min(total, share * (1 - share) * total * total / squared_residuals);
}

}  // namespace

bool Truth::covers(RowId query) const {
  return !sample || std::ranges::binary_search(*sample, query);
}

double Truth::join_size() const {
  const auto known = static_cast<double>(pairs.size());
  if (!sample) return known;
  return known * static_cast<double>(queries) / static_cast<double>(sample->size());
}

RecallEstimate estimate_recall(const PairTable& found, const Truth& truth) {
  const Recall pooled = measure_recall(found, truth.pairs);
  const double share = pooled.value();
  if (truth.exact()) return {share, share, share, false};
  if (pooled.total == 0) return {share, 0, 1, true};
  return wilson_interval(share, effective_trials(found, truth, pooled));
}

Truth narrow_truth(const Workload& workload, const Truth& truth, double threshold) {
  const Threshold limit(workload, threshold);
  Truth narrow{threshold, {}, truth.queries, truth.sample};
  narrow.pairs.offsets.reserve(truth.pairs.offsets.size());
  for (RowId query = 0; query < truth.pairs.queries(); ++query) {
    for (const Match& match : truth.pairs.of(query)) {
      // Squaring the stored distance again stays within the rounding that Threshold allows for.
      const auto squared = static_cast<float>(squared_distance(workload.metric, match.distance));
      if (limit.admits(squared, query, match.row)) {
        narrow.pairs.matches.push_back({match.row, limit.reported(squared, query, match.row)});
      }
    }
    narrow.pairs.offsets.push_back(narrow.pairs.size());
  }
  return narrow;
}

TruthStore::TruthStore(Workload workload, TruthOptions options)
    : workload_(std::move(workload)),
      options_(options),
      asked_(workload_.asked_rows()),
      affordable_(std::min(
          asked_.size(),
          std::max(queries_within(workload_, options.max_operations), options.min_sample))) {}

TruthPtr TruthStore::at(double threshold, const Progress& progress) {
  TruthPtr truth = source_for(threshold);
  if (!truth) {
    truth = std::make_shared<const Truth>(compute(threshold, progress));
  } else if (truth->threshold != threshold) {
    truth = std::make_shared<const Truth>(narrow_truth(workload_, *truth, threshold));
  }
  keep(truth);
  return truth;
}

bool TruthStore::has(double threshold) const {
  return source_for(threshold) != nullptr;
}

void TruthStore::adopt(double threshold, PairTable pairs) {
  keep(std::make_shared<const Truth>(Truth{threshold, std::move(pairs), asked_.size(), {}}));
}

TruthPtr TruthStore::source_for(double threshold) const {
  const std::scoped_lock lock(mutex_);
  if (latest_ && latest_->threshold == threshold) return latest_;
  return widest_ && widest_->threshold >= threshold ? widest_ : nullptr;
}

Truth TruthStore::compute(double threshold, const Progress& progress) const {
  RunOptions run;
  run.max_pairs = std::min(options_.max_pairs, available_memory() / 4 / sizeof(Match));
  for (std::size_t count = affordable_;; count = std::max<std::size_t>(count / 8, 1)) {
    if (count < asked_.size()) run.rows = sample_rows(asked_, count, options_.seed);
    try {
      return {threshold, exact_join(workload_, threshold, run, progress).pairs, asked_.size(),
              run.rows};
    } catch (const TooManyPairs&) {
      if (count <= 1) throw;
    }
  }
}

void TruthStore::keep(const TruthPtr& truth) {
  const std::scoped_lock lock(mutex_);
  latest_ = truth;
  // A sample that had to shrink for its pairs says less than a smaller threshold can afford.
  if (truth->sample && truth->sample->size() < affordable_) return;
  if (!widest_ || widest_->threshold < truth->threshold) widest_ = truth;
}

}  // namespace joinscope
