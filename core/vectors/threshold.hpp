#pragma once

#include <algorithm>
#include <cmath>

#include "core/vectors/workload.hpp"

namespace joinscope {

/// The one place that decides whether a pair is in range, so that all methods agree. The float
/// square settles it, unless it lies within its rounding error of the threshold.
class Threshold {
 public:
  /// `workload` must outlive this. Throws UsageError for a value that no distance has. Under
  /// `Nearest`, no pair is in range.
  Threshold(const Workload& workload, const Question& question);

  [[nodiscard]] double value() const { return value_; }
  /// No pair whose square, exact or from a kernel, is above this is in range.
  [[nodiscard]] float upper_square() const { return upper_; }

  [[nodiscard]] bool admits(float squared, RowId query, RowId row) const {
    if (squared > upper_) return false;
    return squared < lower_ || exact(query, row) < value_;
  }

  /// The distance to report for an admitted pair. Rounding never lifts it to the threshold.
  [[nodiscard]] float reported(float squared, RowId query, RowId row) const {
    const bool sound = squared < lower_ && squared > sound_from_;
    const float plain =
        sound ? plain_distance(workload_->metric, squared) : static_cast<float>(exact(query, row));
    return std::min(plain, largest_reported_);
  }

 private:
  static constexpr float kUnderflow = 1e-30F;

  [[nodiscard]] double exact(RowId query, RowId row) const;

  const Workload* workload_;
  double value_ = 0;
  float lower_ = -HUGE_VALF;
  float upper_ = -HUGE_VALF;
  float sound_from_ = 0;
  float largest_reported_ = 0;
};

/// The threshold that admits a cosine similarity, or an inner product, of `similarity` or more.
double threshold_for_similarity(double similarity, Metric metric = Metric::kCosine);

}  // namespace joinscope
