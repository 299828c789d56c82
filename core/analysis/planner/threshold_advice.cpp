#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/api/thresholds.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/memory.hpp"
#include "core/support/round_numbers.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kRandomPairs = std::size_t{1} << 18U;
constexpr std::size_t kRandomQueries = 512;
constexpr double kNearOperations = 5e10;
constexpr double kNearPairs = 400'000;
constexpr double kNearMatches = 64;

/// A threshold that admits the first `count` of these ascending distances, and their ties.
double threshold_after(const std::vector<float>& values, double count, double ceiling) {
  const double place = std::clamp(std::round(count), 1.0, static_cast<double>(values.size()));
  const double last = values[static_cast<std::size_t>(place) - 1];
  const auto next = std::ranges::upper_bound(values, last);
  const double gap = (next == values.end() ? ceiling : *next) - last;
  // Away from both ends of the gap, which are rounded themselves.
  return shortest_between(last + gap / 8, last + gap * 7 / 8);
}

}  // namespace

double ThresholdAdvice::Distances::pairs_below(double threshold) const {
  return weight * static_cast<double>(std::ranges::lower_bound(values, threshold) - values.begin());
}

ThresholdAdvice::ThresholdAdvice(const Workload& sides, std::uint64_t seed,
                                 const Progress& progress)
    : signed_(sides.metric->least < 0) {
  Workload workload = sides;
  workload.both_ways = false;
  sample_all(workload, seed, progress);
  if (far_.values.empty()) return;
  if (far_.weight > 1) sample_near(workload, seed, progress);
  range_ = find_range();
}

void ThresholdAdvice::sample_all(const Workload& workload, std::uint64_t seed,
                                 const Progress& progress) {
  const std::vector<RowId> asked = workload.asked_rows();
  const std::vector<RowId> offered = offered_rows(workload);
  queries_ = asked.size();
  if (asked.empty() || offered.empty()) return;
  const auto queries =
      sample_rows(asked, std::max(kRandomQueries, kRandomPairs / offered.size()), seed);
  const auto rows = sample_rows(offered, kRandomPairs / queries.size(), seed + 1);
  const Space space = workload.data_space();
  std::vector<float> squares(rows.size());
  for (const RowId query : queries) {
    progress.check();
    space.squared(workload.queries->row(query), rows, squares.data());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!workload.reports(query, rows[i])) continue;
      const double plain =
          std::isnormal(squares[i])
              ? plain_distance(workload.metric, squares[i])
              : exact_distance(workload.metric, *workload.queries, query, *workload.data, rows[i]);
      far_.values.push_back(
          static_cast<float>(std::min<double>(plain, std::numeric_limits<float>::max())));
    }
  }
  std::ranges::sort(far_.values);
  far_.weight = static_cast<double>(asked.size() * offered.size()) /
                static_cast<double>(queries.size() * rows.size());
}

void ThresholdAdvice::sample_near(const Workload& workload, std::uint64_t seed,
                                  const Progress& progress) {
  RunOptions run;
  const std::size_t count =
      std::clamp<std::size_t>(queries_within(workload, kNearOperations), 100, 20'000);
  run.rows = sample_rows(workload.asked_rows(), count, seed);
  run.max_pairs = static_cast<std::size_t>(16 * kNearPairs);
  const double weight = static_cast<double>(queries_) / static_cast<double>(run.rows->size());
  const double wanted = std::min(kNearMatches * static_cast<double>(queries_), kNearPairs * weight);
  const auto place = static_cast<std::size_t>(std::max(wanted / far_.weight, 4.0));
  const double split = far_.values[std::min(place, far_.values.size() - 1)];
  try {
    const JoinResult result = exact_join(workload, split, run, progress);
    for (const Match& match : result.pairs.matches) near_.values.push_back(match.distance);
  } catch (const TooManyPairs&) {
    return;  // so dense that the random pairs describe it well
  }
  std::ranges::sort(near_.values);
  near_.weight = weight;
  split_ = split;
  const double all_pairs = far_.pairs();
  far_.values.erase(far_.values.begin(), std::ranges::lower_bound(far_.values, split));
  far_.weight = std::max(all_pairs - near_.pairs(), 1.0) / static_cast<double>(far_.values.size());
}

double ThresholdAdvice::expected_pairs(double threshold) const {
  return near_.pairs_below(threshold) + far_.pairs_below(threshold);
}

double ThresholdAdvice::matches_per_query(double threshold) const {
  return queries_ == 0 ? 0 : expected_pairs(threshold) / static_cast<double>(queries_);
}

double ThresholdAdvice::threshold_for(double matches) const {
  if (!std::isfinite(matches) || matches <= 0) {
    throw UsageError("the matches per query must be a finite number above zero");
  }
  if (far_.values.empty()) return range_.first;
  const double pairs = matches * static_cast<double>(queries_);
  if (pairs <= near_.pairs()) return threshold_after(near_.values, pairs / near_.weight, split_);
  const double largest = far_.values.back();
  return threshold_after(far_.values, (pairs - near_.pairs()) / far_.weight,
                         largest > 0 ? largest * 1.25 : 1);
}

ThresholdRange ThresholdAdvice::find_range() const {
  const double candidates = (near_.pairs() + far_.pairs()) / static_cast<double>(queries_);
  const double first = threshold_for(std::min(5.0, candidates / 8));
  const double highest = threshold_for(std::clamp(candidates / 8, 50.0, 8000.0));
  const double sparse = threshold_for(std::min(0.01, candidates / 100));
  // A little further down, so that the sparsest join can be reached; from 0 if all distances tie.
  const double lowest = sparse < highest
                            ? std::max(sparse - (highest - sparse) / 50, signed_ ? -HUGE_VAL : 0)
                            : std::min(0.0, highest - (signed_ ? 1 : 0));
  const int exponent = static_cast<int>(std::floor(std::log10((highest - lowest) / 100)));
  const double step = decimal_value(1, exponent);
  const auto rounded_up = [&](double value) {
    return decimal_value(std::ceil(value / step - 1e-9), exponent);
  };
  return {decimal_value(std::floor(lowest / step), exponent), rounded_up(first),
          rounded_up(highest), step};
}

std::vector<double> ThresholdAdvice::ladder() const {
  if (far_.values.empty()) return {range_.first};
  const double high = std::min(threshold_for(100), range_.highest);
  const double sparse = threshold_for(std::min(0.1, matches_per_query(range_.first) / 10));
  if (!(sparse < high)) return {range_.first};
  return round_steps(sparse, high, 7);
}

std::optional<std::string> ThresholdAdvice::memory_warning(double threshold) const {
  constexpr double kMebibyte = 1 << 20;
  const double pairs = expected_pairs(threshold);
  // Twice: the workers' pairs and the table that they are gathered into exist together.
  const double needed = 2 * pairs * sizeof(Match) / kMebibyte;
  if (needed < 16) return std::nullopt;
  const double available = static_cast<double>(available_memory()) / kMebibyte;
  if (needed <= available) return std::nullopt;
  return fmt::format(
      "a threshold of {} gives about {:.0f} million pairs, which need {:.0f} MiB of memory, and "
      "{:.0f} MiB are available",
      threshold, pairs / 1e6, needed, available);
}

}  // namespace joinscope
