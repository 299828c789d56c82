#pragma once

#include "core/join/exact/pre_filter.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

enum class PreFilterKind : std::uint8_t { kNone, kAxes, kCodes };

/// How a join on a pre-filter will go about it. Costs are in the units of JoinStats::work.
struct ExactPlan {
  PreFilterKind kind = PreFilterKind::kNone;
  std::size_t axes = 0;
  PreFilterPtr pre_filter = std::make_shared<PreFilter>();
  /// Of encoding one row, of pre-filtering one pair, and of measuring one that passes.
  double work_per_row = 0;
  double work_per_pair = 0;
  double work_per_distance = 1;
  /// How many of each are expected, the last from a seeded sample.
  double rows = 0;
  double pairs = 0;
  double expected_distances = 0;

  [[nodiscard]] double fixed_work() const { return work_per_row * rows + work_per_pair * pairs; }
  [[nodiscard]] double expected_work() const {
    return fixed_work() + work_per_distance * expected_distances;
  }
};

/// About a second of one core, in those units.
double work_per_second(const VectorSet& data);

/// The cheapest way to join `query_count` of the queries, judged by counted work. With a `share`
/// under 1 it is for a join on cells, which examines only that share of the pairs, needs a
/// pre-filter to place its rows, and has no room for another copy of them.
ExactPlan plan_exact_join(const Workload& workload, const Question& question,
                          std::size_t query_count, const Progress& progress = {}, double share = 1);

/// On one core, by the same model, where the rows are not at hand.
double usual_exact_seconds(double pairs, std::size_t dimension);

}  // namespace joinscope
