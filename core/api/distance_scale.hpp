// The axis of true distance, which the search tree and the query-centred view share.
#pragma once

#include <cstddef>
#include <vector>

namespace joinscope {

/// From distances to positions between 0 and 1. It is linear from `low` to `high`. What lies
/// beyond either, such as the query's own node or a far seed, gets a shorter linear stretch.
struct DistanceScale {
  double least = 0;
  double low = 0;
  double high = 1;
  double most = 1;
  /// The positions of `low` and `high`.
  double low_at = 0;
  double high_at = 1;

  [[nodiscard]] bool compressed_below() const { return least < low; }
  [[nodiscard]] bool compressed_above() const { return most > high; }
  /// A distance outside the scale lies at its end.
  [[nodiscard]] double position(double distance) const;
  /// The inverse, for dragging the threshold.
  [[nodiscard]] double distance(double position) const;
  /// The same with as many digits as a hand can tell apart.
  [[nodiscard]] double round_distance(double position) const;
  /// Round distances between two positions, ascending, at least `gap` apart on the axis.
  [[nodiscard]] std::vector<double> ticks(double gap, double from = 0, double to = 1) const;

  bool operator==(const DistanceScale&) const = default;
};

/// The distances that a picture holds, and those among them that decide the search.
class DistanceSpread {
 public:
  void add(double distance);
  void add_decisive(double distance);
  /// One linear stretch, unless that would leave the decisive distances less than `least_share`
  /// of the axis.
  [[nodiscard]] DistanceScale scale(double least_share) const;

 private:
  struct Range {
    double low;
    double high;
  };
  static constexpr Range kEmpty{1e300, -1e300};

  Range all_ = kEmpty;
  Range decisive_ = kEmpty;
};

}  // namespace joinscope
