#include <fmt/format.h>
#include <sys/resource.h>

#include "core/api/samples.hpp"
#include "core/api/thresholds.hpp"
#include "core/graph/index.hpp"
#include "core/join/exact/exact.hpp"
#include "tests/bench/engine/benchmarks.hpp"

namespace joinscope::bench {
namespace {

/// Returns the build's seconds.
double build_and_join(std::size_t rows) {
  const RawSets sets = generate({.queries = rows / 100,
                                 .data = rows,
                                 .dimension = 128,
                                 .clusters = 100,
                                 .intrinsic_dimension = 16});
  test::Rig project(make_workload(sets.queries, sets.data));
  const double seconds = project.index(IndexRole::kMerged)->build_seconds;
  const double threshold = ThresholdAdvice(project.workload()).threshold_for(10);
  const JoinResult exact = exact_join(project.workload(), threshold);
  const Contender join = fastest_graph_join(project, threshold, exact.pairs);
  fmt::print(
      "  {} x {}: build {:.1f} s; {} pairs at {}; {} {:.0f} ms on one thread, recall {:.4f} ({}), "
      "{:.0f} distances a query; exact {:.2f} s\n",
      rows, rows / 100, seconds, exact.pairs.size(), threshold, describe(join.config),
      1000 * join.seconds, join.recall, join.recall >= kTargetRecall ? "met" : "MISSED",
      join.distances_per_query, exact.stats.seconds);
  return seconds;
}

}  // namespace

void measure_a_million() {
  fmt::print("Generated vectors of 128 floats, in 100 clusters of 16 dimensions each\n");
  const double small = build_and_join(100'000);
  const double large = build_and_join(1'000'000);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const double peak = 1024.0 * static_cast<double>(usage.ru_maxrss);
  fmt::print("  build against a tenth: {}\n", against_target(large / small, 14, false));
  fmt::print("  peak memory {:.0f} MB against the vectors: {}\n", peak / 1e6,
             against_target(peak / (1'010'000.0 * 128 * sizeof(float)), 3, false));
}

}  // namespace joinscope::bench
