#include <faiss/IndexFlat.h>
#include <faiss/impl/AuxIndexStructures.h>
#include <fmt/format.h>
#include <omp.h>

#include "core/analysis/experiments/timing.hpp"
#include "core/api/thresholds.hpp"
#include "core/graph/index.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/bench/engine/benchmarks.hpp"

namespace joinscope::bench {
namespace {

/// FAISS is timed on its search alone, at its fastest of three.
void compare_with_faiss(const Workload& workload, double threshold, double target) {
  const ThreadLimit two(2);
  omp_set_num_threads(2);
  const TimedJoin ours = time_join({workload}, Exact{}, threshold, {.repeats = 3});
  const ExactPlan plan = plan_exact_join(workload, threshold, workload.queries->rows());
  const VectorSet queries = workload.queries->as_floats();
  const auto count = static_cast<faiss::Index::idx_t>(queries.rows());
  faiss::IndexFlatL2 index(static_cast<faiss::Index::idx_t>(queries.dimension()));
  index.add(static_cast<faiss::Index::idx_t>(workload.data->rows()),
            workload.data->as_floats().floats().data());
  double theirs = HUGE_VAL;
  std::size_t their_pairs = 0;
  for (int run = 0; run < 3; ++run) {
    faiss::RangeSearchResult result(count);
    const Stopwatch clock;
    index.range_search(count, queries.floats().data(), static_cast<float>(threshold * threshold),
                       &result);
    theirs = std::min(theirs, clock.seconds());
    their_pairs = result.lims[count];
  }
  fmt::print(
      "  at {}: ours {:.3f} s, {} pairs; a pre-filter of {} leaves about {:.0f} rows a query\n",
      threshold, ours.time.median, ours.result.pairs.size(),
      plan.kind == PreFilterKind::kCodes ? "8-bit codes" : fmt::format("{} axes", plan.axes),
      plan.expected_distances / static_cast<double>(count));
  fmt::print("    FAISS {:.3f} s, {} pairs: {}\n", theirs, their_pairs,
             against_target(theirs / ours.time.median, target));
}

/// Round noise about a point on one axis: no direction carries more variance than another.
VectorSetPtr unit_cone(std::size_t rows, std::size_t axis) {
  constexpr std::size_t kDimension = 512;
  Random random(axis);
  Buffer<float> values(rows * kDimension);
  for (float& value : values) value = static_cast<float>(random.normal());
  for (std::size_t row = 0; row < rows; ++row) values[row * kDimension + axis] += 16;
  return share(VectorSet(kDimension, std::move(values)).normalized());
}

}  // namespace

void compare_exact_joins() {
  fmt::print("Exact join, two threads, our preparation included: Fashion-MNIST\n");
  compare_with_faiss(fashion_mnist(), 750, 5);
  fmt::print("The same on 2,000 x 100,000 out-of-distribution unit vectors of 512 dimensions\n");
  const Workload cones = make_workload(unit_cone(2000, 0), unit_cone(100'000, 1));
  compare_with_faiss(cones, ThresholdAdvice(cones).threshold_for(10), 1.5);
}

}  // namespace joinscope::bench
