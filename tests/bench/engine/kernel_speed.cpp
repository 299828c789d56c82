#include <fmt/format.h>

#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/space.hpp"
#include "tests/bench/engine/benchmarks.hpp"

namespace joinscope::bench {
namespace {

/// For rows drawn at random from the first `rows`, in batches as a graph search makes them.
double seconds_per_distance(const Space& space, std::size_t rows) {
  constexpr std::size_t kBatch = 32;
  Random random(1);
  std::vector<NodeId> nodes(kBatch << 15U);
  for (NodeId& node : nodes) node = static_cast<NodeId>(random.below(rows));
  std::array<float, kBatch> squares{};
  const Stopwatch clock;
  for (std::size_t at = 0; at < nodes.size(); at += kBatch) {
    space.squared(space.row(0), {nodes.data() + at, kBatch}, squares.data());
  }
  return clock.seconds() / static_cast<double>(nodes.size());
}

template <class T>
void measure_kernel(std::size_t dimension, double memory) {
  const std::size_t rows = (std::size_t{1} << 30U) / (dimension * sizeof(T));
  const Space space({share(VectorSet(dimension, Buffer<T>(rows * dimension, 1)))});
  const double cold = seconds_per_distance(space, rows);
  const double speed = static_cast<double>(space.row_bytes()) / cold;
  fmt::print(
      "  {} x {}: {:.0f} ns from cache; {:.0f} ns from memory, {:.1f} GB/s, {:.0f}% of that\n",
      dimension, name_of(space.element_type()), 1e9 * seconds_per_distance(space, 64), 1e9 * cold,
      speed / 1e9, 100 * speed / memory);
}

}  // namespace

void measure_kernels() {
  const double memory = memory_speed();
  fmt::print("Distances to random rows of 1 GiB, one thread, which reads {:.1f} GB/s in order\n",
             memory / 1e9);
  measure_kernel<std::uint8_t>(784, memory);
  measure_kernel<float>(784, memory);
  measure_kernel<float>(128, memory);
}

}  // namespace joinscope::bench
