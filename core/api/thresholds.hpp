// Choosing a threshold.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope {

/// The thresholds worth offering: from next to no pairs up to a dense join. All three are
/// multiples of `step`, a power of ten.
struct ThresholdRange {
  double lowest = 0;
  /// Gives a handful of matches a query.
  double first = 0.5;
  double highest = 1;
  double step = 0.01;
};

/// How a join's size grows with its threshold, from a seeded sample; small workloads are counted in
/// full. Matches per query are reported pairs over queries, so a self-join counts each pair once.
/// Only the constructor takes time.
class ThresholdAdvice {
 public:
  explicit ThresholdAdvice(const Workload& sides, std::uint64_t seed = 1,
                           const Progress& progress = {});

  [[nodiscard]] const ThresholdRange& range() const { return range_; }
  [[nodiscard]] double expected_pairs(double threshold) const;
  [[nodiscard]] double matches_per_query(double threshold) const;
  /// A short decimal that gives about `matches` a query, or every pair if there are fewer. Throws
  /// UsageError unless `matches` is finite and above zero.
  [[nodiscard]] double threshold_for(double matches) const;
  /// Up to seven evenly spaced, round thresholds from a sparse join to about 100 matches a query.
  [[nodiscard]] std::vector<double> ladder() const;
  /// What to tell the user if the result would not fit in the memory that is available now.
  [[nodiscard]] std::optional<std::string> memory_warning(double threshold) const;

 private:
  /// Sampled distances, ascending, each of which stands for `weight` pairs of the join.
  struct Distances {
    std::vector<float> values;
    double weight = 0;

    [[nodiscard]] double pairs() const { return weight * static_cast<double>(values.size()); }
    [[nodiscard]] double pairs_below(double threshold) const;
  };

  void sample_all(const Workload& workload, std::uint64_t seed, const Progress& progress);
  void sample_near(const Workload& workload, std::uint64_t seed, const Progress& progress);
  [[nodiscard]] ThresholdRange find_range() const;

  /// Distances may be negative.
  bool signed_;
  std::size_t queries_ = 0;
  /// Random pairs are too few among the near ones, where thresholds usually lie. So those below
  /// `split_` come from an exact join of sampled queries, and only the rest from random pairs.
  Distances near_;
  Distances far_;
  double split_ = 0;
  ThresholdRange range_;
};

/// A query and a data row.
struct RowPair {
  RowId query = 0;
  RowId row = 0;
  float distance = 0;

  bool operator==(const RowPair&) const = default;
};

struct HistogramBin {
  double low = 0;
  double high = 0;
  std::size_t count = 0;
};

/// The true nearest row of each of a seeded sample of queries: what a threshold is chosen by.
class NearestSample {
 public:
  NearestSample(const Workload& workload, std::uint64_t seed, const Progress& progress = {});

  /// How many queries it holds, and out of how many.
  [[nodiscard]] std::size_t size() const { return distances_.size(); }
  [[nodiscard]] std::size_t queries() const { return queries_; }
  /// Those under the threshold, and the others. Both ascend by distance, and have each pair once.
  [[nodiscard]] std::span<const RowPair> inside(double threshold) const;
  [[nodiscard]] std::span<const RowPair> outside(double threshold) const;
  /// Of the queries.
  [[nodiscard]] double share_with_match(double threshold) const;
  /// With round edges.
  [[nodiscard]] std::vector<HistogramBin> histogram() const;
  /// In the last wide gap between near and ordinary rows, or else where a tenth have a match.
  [[nodiscard]] double first_threshold() const;

 private:
  Metric metric_;
  std::size_t queries_ = 0;
  std::vector<RowPair> pairs_;
  std::vector<float> distances_;
};

struct MarkedDistance {
  double distance = 0;
  bool same = false;
};

struct ThresholdFit {
  double threshold = 0;
  /// How many marks it contradicts.
  std::size_t errors = 0;
};

/// The threshold that contradicts the fewest marks, the tightest of several. Nothing without marks.
std::optional<ThresholdFit> fit_threshold(std::vector<MarkedDistance> marks);

/// The threshold that fits the pairs of these sides that were marked as same or different.
std::optional<ThresholdFit> fit_threshold(const Project& project, const JoinSpec& spec);

}  // namespace joinscope
