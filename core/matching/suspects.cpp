#include <algorithm>
#include <map>

#include "core/matching/matching.hpp"

namespace joinscope {
namespace {

/// The share of its neighbours that must agree against a row's label.
constexpr float kClearMajority = 0.7F;

std::optional<SuspectRow> doubtful_label(const Texts& labels, RowId row,
                                         std::span<const Match> nearest) {
  if (labels.empty() || labels[row].empty()) return std::nullopt;
  std::map<std::string_view, std::size_t> votes;
  for (const Match& near : nearest) ++votes[labels[near.row]];
  for (const Match& near : nearest) {
    const std::string_view label = labels[near.row];
    const float agreeing = static_cast<float>(votes[label]) / static_cast<float>(nearest.size());
    if (agreeing >= kClearMajority && label != labels[row] && !label.empty())
      return SuspectRow{row, false, agreeing, near};
  }
  return std::nullopt;
}

}  // namespace

SuspectRows find_suspects(const VectorSet& set, const PairTable& nearest) {
  std::vector<SuspectRow> suspects;
  std::vector<SuspectRow> by_distance;
  for (RowId row = 0; row < nearest.queries(); ++row) {
    const std::vector<Match> near = ranked(nearest.of(row));
    if (near.empty()) continue;
    if (const auto doubt = doubtful_label(set.labels(), row, near)) suspects.push_back(*doubt);
    float mean = 0;
    for (const Match& one : near) mean += one.distance / static_cast<float>(near.size());
    by_distance.push_back({row, true, mean, near.front()});
  }
  std::ranges::stable_sort(suspects, {}, [](const SuspectRow& one) {
    return std::pair(-one.strength, one.witness.distance);
  });
  std::ranges::stable_sort(by_distance, std::greater(), &SuspectRow::strength);
  if (by_distance.empty()) return {};
  // Tukey's fence for values that are far out.
  const float upper = by_distance[by_distance.size() / 4].strength;
  const float fence = upper + 3 * (upper - by_distance[by_distance.size() * 3 / 4].strength);
  std::ranges::copy_if(by_distance, std::back_inserter(suspects),
                       [&](const SuspectRow& one) { return one.strength > fence; });
  return {std::move(suspects)};
}

}  // namespace joinscope
