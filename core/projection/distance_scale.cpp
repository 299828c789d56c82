#include "core/api/distance_scale.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "core/support/round_numbers.hpp"

namespace joinscope {
namespace {

constexpr double kShareBelow = 0.17;
constexpr double kShareAbove = 0.3;

double carry_over(double value, double from_low, double from_high, double to_low, double to_high) {
  if (from_high <= from_low) return to_low;
  return std::lerp(to_low, to_high,
                   std::clamp((value - from_low) / (from_high - from_low), 0.0, 1.0));
}

}  // namespace

double DistanceScale::position(double distance) const {
  if (distance < low) return carry_over(distance, least, low, 0, low_at);
  if (distance > high) return carry_over(distance, high, most, high_at, 1);
  return carry_over(distance, low, high, low_at, high_at);
}

double DistanceScale::distance(double position) const {
  if (position < low_at) return carry_over(position, 0, low_at, least, low);
  if (position > high_at) return carry_over(position, high_at, 1, high, most);
  return carry_over(position, low_at, high_at, low, high);
}

double DistanceScale::round_distance(double position) const {
  const auto exponent = static_cast<int>(std::floor(std::log10((high - low) / 200)));
  return decimal_value(std::round(distance(position) / std::pow(10, exponent)), exponent);
}

std::vector<double> DistanceScale::ticks(double gap, double from, double to) const {
  std::vector<double> values;
  // The main stretch comes first, and the others fill in where there is room.
  for (const auto& [begin, end] :
       std::array{std::pair(low_at, high_at), std::pair(0.0, low_at), std::pair(high_at, 1.0)}) {
    const double bottom = distance(std::max(begin, from));
    const double top = distance(std::min(end, to));
    if (end <= begin || top <= bottom) continue;
    const double wanted = begin == low_at && end == high_at ? gap : 0.7 * gap;
    const RoundStep step(wanted * (distance(end) - distance(begin)) / (end - begin));
    const auto first = static_cast<std::int64_t>(std::ceil(bottom / step.times(1)));
    for (std::int64_t count = first; step.times(count) <= top; ++count) {
      const double at = position(step.times(count));
      const auto crowds = [&](double other) { return std::abs(position(other) - at) < 0.6 * gap; };
      if (std::ranges::none_of(values, crowds)) values.push_back(step.times(count));
    }
  }
  std::ranges::sort(values);
  return values;
}

void DistanceSpread::add(double distance) {
  if (std::isfinite(distance)) all_ = {std::min(all_.low, distance), std::max(all_.high, distance)};
}

void DistanceSpread::add_decisive(double distance) {
  if (!std::isfinite(distance)) return;
  add(distance);
  decisive_ = {std::min(decisive_.low, distance), std::max(decisive_.high, distance)};
}

DistanceScale DistanceSpread::scale(double least_share) const {
  if (all_.low > all_.high) return {};
  const Range decisive = decisive_.low > decisive_.high ? all_ : decisive_;
  const bool far_below = decisive.low - all_.low > 0.4 * (all_.high - decisive.low);
  const double bottom = far_below ? decisive.low : all_.low;
  double span = all_.high - bottom;
  if (span <= 1e-6 * std::abs(bottom)) span = bottom == 0 ? 1 : std::abs(bottom);

  // However narrow the decisive part, the two slopes differ at most sevenfold.
  const bool far_above = decisive.high - bottom < least_share * (all_.high - bottom);
  const double main = far_above ? std::max(1.5 * (decisive.high - bottom), span / 4) : span;
  DistanceScale scale{.low = bottom - 0.06 * main, .high = bottom + 1.03 * main};
  scale.least = far_below ? std::min(all_.low - 0.2 * (bottom - all_.low), scale.low) : scale.low;
  scale.most = far_above ? std::max(all_.high + 0.05 * span, scale.high) : scale.high;
  if (scale.compressed_below()) scale.low_at = kShareBelow;
  if (scale.compressed_above()) scale.high_at = 1 - kShareAbove;
  return scale;
}

}  // namespace joinscope
