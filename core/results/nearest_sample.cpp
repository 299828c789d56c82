#include <algorithm>
#include <cmath>

#include "core/api/thresholds.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/round_numbers.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// A short number well inside the gap.
double within_gap(double low, double high) {
  if (high <= low) high = low != 0 ? low + std::abs(low) / 10 : 1e-3;
  return shortest_between(low + (high - low) / 4, high - (high - low) / 4);
}

}  // namespace

NearestSample::NearestSample(const Workload& workload, std::uint64_t seed, const Progress& progress)
    : metric_(workload.metric) {
  // Under a second on two cores.
  constexpr double kOperations = 2e10;
  const std::vector<RowId> asked = workload.asked_rows();
  queries_ = asked.size();
  const std::vector<RowId> sample = sample_rows(
      asked, std::clamp<std::size_t>(queries_within(workload, kOperations), 200, 10'000), seed);
  const PairTable nearest =
      exact_join(workload.each_way(), Nearest{1}, {sample}, progress.silent()).pairs;
  for (RowId query : sample) {
    if (nearest.of(query).empty()) continue;
    RowId row = nearest.of(query).front().row;
    if (!workload.reports(query, row)) std::swap(query, row);
    const auto distance =
        static_cast<float>(exact_distance(metric_, *workload.queries, query, *workload.data, row));
    if (!std::isfinite(distance)) continue;
    pairs_.push_back({query, row, distance});
    distances_.push_back(distance);
  }
  std::ranges::sort(distances_);
  std::ranges::sort(pairs_, {}, [](const RowPair& pair) {
    return std::tuple(pair.distance, pair.query, pair.row);
  });
  pairs_.erase(std::unique(pairs_.begin(), pairs_.end()), pairs_.end());
}

std::span<const RowPair> NearestSample::inside(double threshold) const {
  return {pairs_.begin(), std::ranges::lower_bound(pairs_, threshold, {}, &RowPair::distance)};
}

std::span<const RowPair> NearestSample::outside(double threshold) const {
  return std::span(pairs_).subspan(inside(threshold).size());
}

double NearestSample::share_with_match(double threshold) const {
  const auto matched = std::ranges::lower_bound(distances_, threshold) - distances_.begin();
  return static_cast<double>(matched) / std::max(static_cast<double>(size()), 1.0);
}

std::vector<HistogramBin> NearestSample::histogram() const {
  if (distances_.empty()) return {};
  const double low = distances_.front();
  // A few outliers must not squeeze the rest into one bin: the last bin takes them.
  const double high = std::min<double>(
      distances_.back(), 2.0 * distances_[size() - 1 - size() / 100] - std::min(low, 0.0));
  const RoundStep step(std::max({high - low, std::abs(high) / 100, 1e-6}) /
                       (size() < 300 ? 25 : 60));
  const auto bin_of = [&](double distance) {
    return static_cast<std::int64_t>(std::floor(std::min(distance, high) / step.times(1)));
  };
  std::vector<HistogramBin> bins;
  for (std::int64_t bin = bin_of(low); bin <= bin_of(high); ++bin)
    bins.push_back({step.times(bin), step.times(bin + 1)});
  for (const float distance : distances_) ++bins[bin_of(distance) - bin_of(low)].count;
  return bins;
}

double NearestSample::first_threshold() const {
  if (distances_.empty()) return 1;
  // A gap is wide if the square doubles while a hundredth of the queries go by.
  const std::size_t stride = 1 + size() / 100;
  for (std::size_t above = size() * 9 / 10; above >= 2 * stride && metric_->is_true; --above) {
    const double low = distances_[above - stride];
    const double high = distances_[above];
    if (metric_->squared(high) > 2 * metric_->squared(low)) {
      std::size_t widest = above;
      for (std::size_t i = above - stride + 1; i < above; ++i) {
        if (distances_[i] - distances_[i - 1] > distances_[widest] - distances_[widest - 1])
          widest = i;
      }
      return within_gap(distances_[widest - 1], distances_[widest]);
    }
  }
  const double last = distances_[size() / 10];
  const auto next = std::ranges::upper_bound(distances_, distances_[size() / 10 + stride - 1]);
  return within_gap(last, next == distances_.end() ? last : *next);
}

std::optional<ThresholdFit> fit_threshold(std::vector<MarkedDistance> marks) {
  if (marks.empty()) return std::nullopt;
  std::ranges::sort(marks, {}, &MarkedDistance::distance);
  std::size_t errors = std::ranges::count(marks, true, &MarkedDistance::same);
  const double nearest = marks.front().distance;
  ThresholdFit best{nearest != 0 ? within_gap(nearest - std::abs(nearest) / 10, nearest) : 0,
                    errors};
  for (std::size_t i = 0; i < marks.size(); ++i) {
    errors = marks[i].same ? errors - 1 : errors + 1;
    const bool last = i + 1 == marks.size();
    const double next = marks[last ? i : i + 1].distance;
    if (errors < best.errors && (last || next > marks[i].distance))
      best = {within_gap(marks[i].distance, next), errors};
  }
  return best;
}

std::optional<ThresholdFit> fit_threshold(const Project& project, const JoinSpec& spec) {
  const Workload sides = project.workload(spec);
  std::vector<MarkedDistance> marks;
  for (const Verdict& given : project.catalog().verdicts_on(spec.sides)) {
    if (given.row != kNoRow)
      marks.push_back(
          {exact_distance(sides.metric, *sides.queries, given.query, *sides.data, given.row),
           given.yes});
  }
  return fit_threshold(std::move(marks));
}

}  // namespace joinscope
