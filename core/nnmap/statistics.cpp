#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/api/nn_maps.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kProbes = 256;
constexpr std::size_t kProbedRows = 32768;
constexpr std::size_t kGrowthBins = 1024;

}  // namespace

NnMapStatistics::NnMapStatistics(Workload workload, std::shared_ptr<const NnMap> map,
                                 const Progress& progress)
    : workload_(std::move(workload)), map_(std::move(map)), covered_(workload_.asked_rows()) {
  queries_ = covered_.size();
  std::erase_if(covered_, [&](RowId query) { return !map_->covers(query); });
  std::ranges::stable_sort(covered_, {}, [&](RowId query) { return last_distance(query); });

  // Runs are short where the last distance is small: those queries make up most of a tight join.
  for (std::size_t begin = 0; begin < covered_.size(); begin = growths_.back().end) {
    const double share = static_cast<double>(growths_.size() + 1) / kProbes;
    const auto end = static_cast<std::size_t>(share * share * static_cast<double>(covered_.size()));
    growths_.push_back({.end = std::clamp(end, begin + 1, covered_.size())});
  }
  const std::vector<RowId> offered = offered_rows(workload_);
  const std::vector<RowId> rows = sample_rows(offered, kProbedRows, 1);
  const double scale = static_cast<double>(offered.size()) / static_cast<double>(rows.size());
  const auto probe = [&](std::size_t run, std::size_t /*end*/, int /*worker*/) {
    const std::size_t begin = run == 0 ? 0 : growths_[run - 1].end;
    measure_growth(growths_[run], covered_[std::midpoint(begin, growths_[run].end)], rows, scale);
  };
  parallel_for(growths_.size(), 1, probe, progress, "Modelling the join's size");
}

/// A self-join meets most pairs from both ends, and reports them once.
double NnMapStatistics::weight(RowId query, RowId row) const {
  if (row == kNoRow || !workload_.offers(row)) return 0;
  if (!workload_.self_join()) return 1;
  if (row == query) return 0;
  return workload_.asks(row) && workload_.offers(query) ? 0.5 : 1;
}

void NnMapStatistics::measure_growth(Growth& growth, RowId probe, std::span<const RowId> rows,
                                     double scale) const {
  const float last = last_distance(probe);
  if (rows.empty() || std::isinf(last)) return;
  std::vector<float> distances(rows.size());
  Space({workload_.data}).squared(workload_.queries->row(probe), rows, distances.data());
  for (float& distance : distances) distance = plain_distance(workload_.metric, distance);

  // Bins widen with the square, so that a far outlier leaves the near ones fine enough.
  growth.step = (std::ranges::max(distances) - last) / (kGrowthBins * kGrowthBins);
  growth.counts.assign(kGrowthBins + 2, 0);
  const auto stored = map_->of(probe);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const float beyond = distances[i] - last;
    if (beyond <= 0 && std::ranges::find(stored, rows[i], &Match::row) != stored.end()) continue;
    const std::size_t bin =
        beyond <= 0 ? 0 : 1 + static_cast<std::size_t>(std::sqrt(beyond / growth.step));
    growth.counts[std::min(bin, kGrowthBins + 1)] +=
        static_cast<float>(scale * weight(probe, rows[i]));
  }
  std::partial_sum(growth.counts.begin(), growth.counts.end(), growth.counts.begin());
}

double NnMapStatistics::Growth::within(double beyond) const {
  if (counts.empty()) return 0;
  const double place = step > 0 ? std::sqrt(beyond / step) : kGrowthBins + 1;
  if (place >= kGrowthBins + 1) return counts.back();
  const auto bin = static_cast<std::size_t>(place);
  return std::lerp(double{counts[bin]}, double{counts[bin + 1]}, place - static_cast<double>(bin));
}

JoinEstimate NnMapStatistics::at(double threshold) const {
  JoinEstimate estimate;
  auto growth = growths_.begin();
  for (std::size_t place = 0; place < covered_.size(); ++place) {
    if (place == growth->end) ++growth;
    const RowId query = covered_[place];
    double pairs = 0;
    for (const Match& entry : map_->of(query)) {
      if (entry.distance >= threshold) break;
      pairs += weight(query, entry.row);
    }
    estimate.counted_pairs += pairs;
    estimate.matched_queries += pairs > 0 ? 1 : 0;
    if (last_distance(query) >= threshold) continue;
    ++estimate.overflowing;
    estimate.modelled_pairs += growth->within(threshold - last_distance(query));
  }
  if (!covered_.empty() && covered_.size() < queries_) {
    const double scale = static_cast<double>(queries_) / static_cast<double>(covered_.size());
    estimate.matched_queries *= scale;
    estimate.modelled_pairs += estimate.pairs() * (scale - 1);
  }
  estimate.matched_exact = map_->exact && covered_.size() == queries_;
  estimate.pairs_exact = estimate.matched_exact && estimate.overflowing == 0;
  return estimate;
}

double NnMapStatistics::threshold_for(double pairs) const {
  double high = 0;
  std::size_t begin = 0;
  for (const Growth& growth : growths_) {
    for (; begin < growth.end; ++begin) {
      for (const Match& entry : map_->of(covered_[begin])) {
        if (entry.row == kNoRow) break;
        high = std::max<double>(high, entry.distance + growth.step * kGrowthBins * kGrowthBins);
      }
    }
  }
  high = high * 1.01 + 1e-6;
  double low = 0;
  for (int step = 0; step < 36; ++step) {
    const double middle = std::midpoint(low, high);
    (at(middle).pairs() < pairs ? low : high) = middle;
  }
  return high;
}

double NnMapStatistics::head_end() const {
  return covered_.empty() ? 0 : last_distance(covered_.front());
}

}  // namespace joinscope
