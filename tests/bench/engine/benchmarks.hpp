#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "core/join/model/result.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::bench {

void compare_joins();
void compare_rotated_joins();
void compare_exact_joins();
void compare_builds();
void compare_nearest();
void compare_online();
void compare_thread_counts();
void measure_kernels();
void measure_a_million();

inline constexpr double kTargetRecall = 0.99;

Workload fashion_mnist();
/// With $JOINSCOPE_BENCH_DATA, the file that it names: every 32nd row against the others.
std::optional<Workload> own_embeddings();

/// A configuration at its median time on one thread.
struct Contender {
  Method config;
  double seconds = 0;
  double recall = 0;
  double distances_per_query = 0;
};

/// The fastest of the merged-index settings that reaches kTargetRecall, or else the best recall.
Contender fastest_graph_join(const test::Rig& project, double threshold, const PairTable& truth);

/// "12.3 times (target 10: met)".
std::string against_target(double ratio, double target, bool at_least = true);

/// Bytes a second that one thread reads from memory, in order.
double memory_speed();

}  // namespace joinscope::bench
