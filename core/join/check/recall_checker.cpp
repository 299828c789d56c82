#include "core/join/check/recall_checker.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace joinscope {
namespace {

constexpr std::size_t kFirstDenseRows = 128;
/// Dense rows are followed up while they lack this share of all that the run may miss.
constexpr double kWorthFollowing = 0.25;

double mean_found(const CheckedSide& side) {
  return std::reduce(side.found.begin(), side.found.end(), 0.0) /
         std::max(static_cast<double>(side.rows.size()), 1.0);
}

/// Rows with far more matches than most, and those with the most likely to come first. The order is
/// partly random, as the very highest counts belong to the rows that lack the least.
std::vector<RowId> dense_rows(const CheckedSide& side, std::uint64_t seed) {
  const double least = std::max(2 * mean_found(side), 2.0);
  std::vector<std::pair<double, RowId>> keys;
  for (const RowId row : side.rows) {
    const double found = side.found[row];
    if (found >= least) keys.emplace_back(lot_of(row, seed) / (found * found), row);
  }
  std::ranges::sort(keys);
  std::vector<RowId> rows(std::min(keys.size(), side.rows.size() / 8));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = keys[i].second;
  return rows;
}

}  // namespace

RecallChecker::RecallChecker(std::vector<CheckedSide> sides, Measure measure,
                             const CheckerOptions& options)
    : sides_(std::move(sides)),
      measure_(std::move(measure)),
      options_(options),
      chosen_(sides_.size()),
      drawn_(sides_.size()) {
  for (std::size_t side = 0; side < sides_.size(); ++side) {
    const std::vector<std::uint32_t>& found = sides_[side].found;
    for (const RowId row : sides_[side].exact) chosen_[side][row] = {found[row], found[row]};
    for (const std::uint32_t count : found) {
      found_ += count;
      matched_rows_ += count > 0 ? 1 : 0;
    }
  }
}

std::size_t RecallChecker::measure_into(Measured& known, std::size_t side,
                                        std::vector<RowId> rows) const {
  std::erase_if(rows, [&](RowId row) { return known.contains(row); });
  if (rows.empty()) return 0;
  std::ranges::sort(rows);
  const std::vector<Recall> recalls = measure_(side, rows);
  std::size_t missed = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    known[rows[i]] = recalls[i];
    missed += recalls[i].total - recalls[i].found;
  }
  return missed;
}

bool RecallChecker::finds_dense_misses() {
  const double enough = kWorthFollowing * (1 - options_.target) * found_ / 2;
  const auto lacks = [&](std::size_t side) {
    std::vector<RowId> dense = dense_rows(sides_[side], options_.seed + 100 + options_.round);
    std::erase_if(dense, [&](RowId row) { return chosen_[side].contains(row); });
    for (std::size_t count = kFirstDenseRows;; count *= 2) {
      std::vector<RowId> first(dense.data(), dense.data() + std::min(count, dense.size()));
      if (static_cast<double>(measure_into(chosen_[side], side, std::move(first))) <= enough)
        return count > kFirstDenseRows;
    }
  };
  if (options_.nearest) return false;
  // The side with the densest row makes up for the same misses with the fewest rows.
  const std::size_t first =
      std::ranges::max(sides_.back().found) > std::ranges::max(sides_.front().found) ? 1 : 0;
  return lacks(first) || (sides_.size() > 1 && lacks(1 - first));
}

RecallCheck RecallChecker::check() {
  // The same share of either side costs the same.
  const auto all = static_cast<double>(sides_.size() * sides_.front().rows.size());
  const double most = options_.must_prove ? all : options_.run_queries / 4;
  const double least = options_.complete ? all : options_.can_mend ? 512 : 256;
  const double share = std::max(
      std::min(matched_rows_needed(options_.target) / std::max(matched_rows_, 1.0), most / all),
      least / all);
  const RecallCheck first = check_share(share);
  const bool is_doubtful = !passes(first.recall) && first.recall.high >= options_.target;
  return options_.can_mend && is_doubtful ? check_share(4 * share) : first;
}

RecallCheck RecallChecker::check_share(double share) {
  // All queries then cost little more than the sample, and say all that there is to say.
  const bool complete = share * static_cast<double>(sides_.size()) >= 0.5;
  RecallCheck check;
  std::vector<SampledRow> sample;
  for (std::size_t side = 0; side < (complete ? 1 : sides_.size()); ++side) {
    const CheckedSide& its = sides_[side];
    const double mean = mean_found(its);
    std::vector<RowId> rows;
    std::vector<double> chances;
    for (const RowId row : its.rows) {
      const double chance =
          complete ? 1 : std::min(share * (1 + mean + its.found[row]) / (1 + 2 * mean), 1.0);
      const double lot = lot_of(row, options_.seed + side) - options_.round / 8.0;
      if (lot - std::floor(lot) >= chance || chosen_[side].contains(row)) continue;
      rows.push_back(row);
      chances.push_back(chance);
    }
    measure_into(drawn_[side], side, rows);
    for (std::size_t i = 0; i < rows.size(); ++i)
      sample.push_back({drawn_[side][rows[i]], chances[i]});
    for (const auto& [row, recall] : chosen_[side]) sample.push_back({recall});
    (side == 0 ? check.sampled_queries : check.sampled_rows) = rows.size();
  }
  if (sample.empty() && complete) return check;
  check.recall =
      estimate_recall(sample, complete || options_.nearest ? std::nullopt : std::optional(found_));
  return check;
}

bool RecallChecker::passes(const RecallEstimate& recall) const {
  return recall.low >= options_.target ||
         (!options_.must_prove && recall.reaches((1 + options_.target) / 2));
}

std::vector<RowId> RecallChecker::rows_to_follow_up(std::size_t side) const {
  if (side >= sides_.size() || options_.nearest) return {};
  std::vector<RowId> rows = sides_[side].exact;
  for (const Measured* measured : {&chosen_[side], &drawn_[side]}) {
    for (const auto& [row, recall] : *measured) {
      if (recall.found < recall.total) rows.push_back(row);
    }
  }
  std::ranges::sort(rows);
  return rows;
}

}  // namespace joinscope
