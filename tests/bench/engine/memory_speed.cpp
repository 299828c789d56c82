#include <algorithm>
#include <cstdint>

#include "core/support/stopwatch.hpp"
#include "tests/bench/engine/benchmarks.hpp"

namespace joinscope::bench {

double memory_speed() {
  constexpr std::size_t kStream = std::size_t{1} << 25U;
  const Buffer<std::uint64_t> words(4 * kStream, 1);
  double fastest = 0;
  for (int run = 0; run < 5; ++run) {
    const Stopwatch clock;
    // Several streams at once keep more reads in flight than one does.
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < kStream; ++i) {
      sum += words[i] + words[i + kStream] + words[i + 2 * kStream] + words[i + 3 * kStream];
    }
    fastest = std::max(fastest, static_cast<double>(sum * sizeof(sum)) / clock.seconds());
  }
  return fastest;
}

}  // namespace joinscope::bench
