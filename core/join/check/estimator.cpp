#include "core/join/check/estimator.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// The 97.5% bound on a weighted count of rare events, by the gamma interval of Fay and Feuer. It
/// allows for one more event, of the weight `unseen`.
double upper_bound_on(double share, double variance, double unseen) {
  const double mean = share + unseen;
  if (mean == 0) return 0;
  // The quantile of the gamma distribution, after Wilson and Hilferty.
  const double spread = std::min(std::sqrt(variance + unseen * unseen) / mean, 1.0) / 3;
  return std::min(mean * std::pow(1 - spread * spread + 1.959964 * spread, 3), 1.0);
}

}  // namespace

RecallEstimate estimate_recall(std::span<const SampledRow> sample,
                               std::optional<double> all_found) {
  double found = 0;
  double missed = 0;
  double least_chance = 1;
  for (const auto& [recall, chance] : sample) {
    found += static_cast<double>(recall.found) / chance;
    missed += static_cast<double>(recall.total - recall.found) / chance;
    least_chance = std::min(least_chance, chance);
  }
  const double total = all_found.value_or(found) + missed;
  const double lost = total > 0 ? missed / total : 0;
  if (least_chance == 1 && !sample.empty()) return {1 - lost, 1 - lost, 1 - lost, false};
  if (total == 0 || sample.empty()) return {kHighestEstimate, 0, 1, true};

  // A row's pairs are found or missed together, so the variance is taken between rows. The failure
  // that the sample may not hold is that of a typical row which loses all its pairs.
  double variance = 0;
  double unseen = 0;
  for (const auto& [recall, chance] : sample) {
    const double weight = static_cast<double>(recall.total) / chance / total;
    const double missing = 1 - recall.value();
    variance += (1 - chance) * std::pow(weight * (missing - lost * (all_found ? missing : 1)), 2);
    unseen += (1 - chance) * weight * weight;
  }
  unseen = std::max(unseen, (1 / least_chance - 1) / total);
  const double value = std::min(1 - lost, kHighestEstimate);
  return {value, std::min(1 - upper_bound_on(lost, variance, unseen), value),
          upper_bound_on(1 - lost, variance, unseen), true};
}

double lot_of(RowId row, std::uint64_t seed) {
  return Random(seed, std::uint64_t{row} + 1000).uniform();
}

std::vector<RowId> tuning_rows(std::span<const RowId> rows, std::size_t count, std::uint64_t seed) {
  std::vector<std::pair<double, RowId>> lots;
  const auto keep_highest = [&] {
    const auto last = lots.begin() + static_cast<std::ptrdiff_t>(std::min(count, lots.size()));
    std::ranges::partial_sort(lots, last, std::greater());
    lots.erase(last, lots.end());
  };
  double least = 0;
  for (const RowId row : rows) {
    if (const double lot = lot_of(row, seed); lot >= least) lots.emplace_back(lot, row);
    if (lots.size() <= 2 * count) continue;
    keep_highest();
    least = lots.empty() ? 1 : lots.back().first;
  }
  keep_highest();
  std::vector<RowId> chosen(lots.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = lots[i].second;
  return chosen;
}

}  // namespace joinscope
