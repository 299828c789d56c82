#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

/// Numbers for people to read: thresholds, bin edges and the ticks of an axis.
namespace joinscope {

/// `units` times ten to the power of `exponent`, as the double that its decimal form parses to.
double decimal_value(double units, int exponent);

/// The number with the fewest digits that is above `low` and not above `high`.
double shortest_between(double low, double high);

/// 1, 2 or 5 times a power of ten.
class RoundStep {
 public:
  /// The smallest that is not below `least`, which is above zero.
  explicit RoundStep(double least);

  /// Free of the error that multiplying doubles brings: 3 times 0.1 is 0.3.
  [[nodiscard]] double times(std::int64_t count) const {
    return decimal_value(static_cast<double>(count) * units_, exponent_);
  }

 private:
  int exponent_;
  double units_ = 1;
};

/// At most `most` (2 or more) evenly spaced round numbers from `low` up to `high`, which is larger.
std::vector<double> round_steps(double low, double high, std::size_t most);

}  // namespace joinscope
