#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace joinscope {

/// Scales rows to length 1 in place, and remembers in two bits a number how to get them back
/// exactly: a unit number times its row's length is the old one, give or take its last place.
class Scaling {
 public:
  Scaling(std::span<float> values, std::size_t dimension);

  /// The number that was at `place`, which is now `unit`.
  [[nodiscard]] float restored(std::size_t place, float unit) const {
    const unsigned step = steps_[place / 4] >> (2 * (place % 4)) & 3U;
    if (step == kListed) return listed_.at(place);
    return std::bit_cast<float>(guess(unit, lengths_[place / dimension_]) + step - 1);
  }

 private:
  /// The step of a number that underflowed, and is kept whole.
  static constexpr unsigned kListed = 3;

  static std::uint32_t guess(float unit, double length) {
    return std::bit_cast<std::uint32_t>(static_cast<float>(unit * length));
  }

  std::size_t dimension_;
  std::vector<double> lengths_;
  std::vector<std::uint8_t> steps_;
  std::unordered_map<std::size_t, float> listed_;
};

/// In double precision.
double length_of(std::span<const float> row);

}  // namespace joinscope
