#include "core/nnmap/compose.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/nnmap/build.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// Bounds widen by this share, which is more than the rounding of the stored distances.
constexpr double kBoundSlack = 1e-4;

/// The Euclidean length, for which the triangle inequality holds.
double chord_of(Metric metric, float plain) {
  return std::sqrt(metric->squared(plain));
}

float plain_of_chord(Metric metric, double chord) {
  return static_cast<float>(metric->plain(chord * chord));
}

BoundedSeed follow_chain(Metric metric, std::span<const NnMap> chain, RowId query) {
  RowId row = query;
  double approach = 0;
  double last = 0;
  for (const NnMap& map : chain) {
    if (!map.covers(row)) return {};
    const Match witness = map.of(row).front();
    approach += last;
    last = chord_of(metric, witness.distance);
    row = witness.row;
  }
  const double slack = kBoundSlack * (approach + last);
  return {row, plain_of_chord(metric, std::max(0.0, last - approach - slack)),
          plain_of_chord(metric, last + approach + slack)};
}

}  // namespace

BoundedSeeds compose_maps(Metric metric, std::span<const NnMap> chain) {
  // The earlier hops only have to be real distances, not nearest ones.
  BoundedSeeds composed{std::vector<BoundedSeed>(chain.front().ood.size()), chain.back().exact};
  for (RowId query = 0; query < composed.seeds.size(); ++query) {
    composed.seeds[query] = follow_chain(metric, chain, query);
  }
  return composed;
}

BoundedSeeds invert_map(const Workload& workload, const NnMap& map) {
  BoundedSeeds inverted{std::vector<BoundedSeed>(workload.data->rows()), map.exact};
  float unlisted = std::numeric_limits<float>::infinity();
  for (const RowId query : workload.asked_rows()) {
    unlisted = std::min(unlisted, map.covers(query) ? map.of(query).back().distance : 0);
    for (const Match& entry : map.of(query)) {
      if (entry.row == kNoRow) break;
      BoundedSeed& seed = inverted.seeds[entry.row];
      if (seed.row == kNoRow || entry.distance < seed.upper) seed = {query, 0, entry.distance};
    }
  }
  for (BoundedSeed& seed : inverted.seeds) {
    seed.lower = static_cast<float>(std::min(seed.upper, unlisted) * (1 - kBoundSlack));
    seed.upper = static_cast<float>(seed.upper * (1 + kBoundSlack));
  }
  return inverted;
}

NnMap as_hints(const BoundedSeeds& seeds, const Workload& workload, const Index& data_index,
               const Progress& progress) {
  NnMap hints = empty_witnesses(seeds.seeds.size(), 1, seeds.exact);
  hints.hints = true;
  std::ranges::fill(hints.ood, median_score(workload, data_index, progress));
  for (RowId query = 0; query < seeds.seeds.size(); ++query) {
    const BoundedSeed& seed = seeds.seeds[query];
    if (seed.row != kNoRow) hints.entries[query] = {seed.row, seed.lower};
  }
  return hints;
}

BoundsSummary summarize_bounds(const BoundedSeeds& seeds, double threshold) {
  BoundsSummary summary;
  for (const BoundedSeed& seed : seeds.seeds) {
    if (seed.row == kNoRow) continue;
    ++summary.seeded;
    summary.without_match += seed.lower >= threshold ? 1 : 0;
    summary.with_match += seed.upper < threshold ? 1 : 0;
    summary.mean_width += seed.upper - seed.lower;
  }
  if (summary.seeded > 0) summary.mean_width /= static_cast<double>(summary.seeded);
  return summary;
}

std::string describe(const BoundedSeeds& seeds, std::optional<double> threshold) {
  const BoundsSummary summary = summarize_bounds(seeds, threshold.value_or(0));
  std::string text =
      fmt::format("{} of {} queries get a seed, with bounds {:.4g} apart on average.",
                  summary.seeded, seeds.seeds.size(), summary.mean_width);
  if (!threshold) return text;
  return text + fmt::format(" At {:.6g}, {} surely have a match and {} {} have none.", *threshold,
                            summary.with_match, summary.without_match,
                            seeds.exact ? "surely" : "probably");
}

}  // namespace joinscope
