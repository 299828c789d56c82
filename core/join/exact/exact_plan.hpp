#pragma once

#include <memory>

#include "core/join/exact/sieve.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

enum class SieveKind : std::uint8_t { kNone, kAxes, kCodes };

/// How the exact join will go about it. Costs are in the units of JoinStats::work.
struct ExactPlan {
  SieveKind kind = SieveKind::kNone;
  PrincipalAxes axes;
  /// The cost of the preparation and of sieving.
  double fixed_work = 0;
  /// The cost of each pair that is then measured.
  double work_per_distance = 1;
  /// From a seeded sample.
  double expected_distances = 0;

  [[nodiscard]] double expected_work() const {
    return fixed_work + work_per_distance * expected_distances;
  }
};

/// The cheapest way to join `query_count` of the queries, judged by counted work.
ExactPlan plan_exact_join(const Workload& workload, double threshold, std::size_t query_count,
                          const Progress& progress = {});

}  // namespace joinscope
