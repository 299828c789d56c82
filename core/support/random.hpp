#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace joinscope {

/// SplitMix64. Unlike the standard distributions, it gives the same numbers with every library.
class Random {
 public:
  /// Streams of one seed are independent, so that parallel work can have one for each item.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(seed) {
    state_ = next() ^ (stream * 0xD1342543DE82EF95ULL);
  }

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBULL;
    return z ^ (z >> 31U);
  }
  std::size_t below(std::size_t bound) { return next() % bound; }
  /// In [0, 1).
  double uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }
  double normal();

  /// `count` distinct numbers below `bound` (all of them if there are fewer), in random order.
  std::vector<std::uint32_t> sample(std::size_t bound, std::size_t count);

 private:
  std::uint64_t state_;
};

}  // namespace joinscope
