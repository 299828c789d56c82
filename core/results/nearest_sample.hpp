#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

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

}  // namespace joinscope
