#include "core/support/round_numbers.hpp"

#include <cmath>

namespace joinscope {

double decimal_value(double units, int exponent) {
  return exponent < 0 ? units / std::pow(10.0, -exponent) : units * std::pow(10.0, exponent);
}

double shortest_between(double low, double high) {
  if (low < 0 && high >= 0) return 0;
  const double size = std::max(std::abs(low), std::abs(high));
  if (size == 0) return 0;
  const int first = static_cast<int>(std::floor(std::log10(size)));
  for (int exponent = first; exponent > first - 12; --exponent) {
    const double value = decimal_value(std::floor(high / std::pow(10.0, exponent)), exponent);
    if (value > low && value <= high) return value;
  }
  return high;
}

RoundStep::RoundStep(double least) : exponent_(static_cast<int>(std::floor(std::log10(least)))) {
  for (const double units : {1, 2, 5, 10}) {
    units_ = units;
    if (times(1) >= least) return;
  }
}

std::vector<double> round_steps(double low, double high, std::size_t most) {
  // A little over a share of the range, or both ends could hold a step: one too many.
  const RoundStep step((high - low) / (static_cast<double>(most) - 0.01));
  std::vector<double> values;
  for (auto count = static_cast<std::int64_t>(std::floor(low / step.times(1)));
       step.times(count) <= high && values.size() < most; ++count) {
    if (step.times(count) >= low) values.push_back(step.times(count));
  }
  return values;
}

}  // namespace joinscope
