#include "core/join/exact/exact_plan.hpp"

#include <algorithm>
#include <bit>

#include "core/support/random.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

// A fixed model of a core with AVX-512, in nanoseconds. Only the ratios matter, and being fixed,
// they make every choice repeat.
constexpr double kTileProduct = 0.024;
constexpr double kCodeProduct = 0.006;
constexpr double kPreparedValue = 1.2;
constexpr double kCachedDistanceShare = 0.3;
constexpr double kFindingAxesPerDimension = 60'000;

double graph_distance_cost(const VectorSet& set) {
  return 25 + 0.06 * static_cast<double>(set.row_bytes());
}

constexpr std::size_t kPilotQueries = 8 * kTileQueries;
constexpr std::size_t kPilotRows = 32 * kPanelRows;
constexpr std::array<std::size_t, 4> kAxesCounts{8, 16, 32, 64};

/// Tries sieves on a sample of both sides.
class Pilot {
 public:
  Pilot(const Workload& workload, std::size_t query_count)
      : queries(
            workload.queries->gather(Random(2).sample(workload.queries->rows(), kPilotQueries))),
        data(workload.data->gather(Random(3).sample(workload.data->rows(), kPilotRows))),
        unit_(graph_distance_cost(data)),
        values_(static_cast<double>((query_count + workload.data->rows()) * data.dimension())),
        pairs_(static_cast<double>(query_count) * static_cast<double>(workload.data->rows()) /
               (workload.self_join() && !workload.both_ways ? 2 : 1)) {}

  [[nodiscard]] ExactPlan plain() const {
    return {.work_per_distance = kCachedDistanceShare, .expected_distances = pairs_};
  }

  /// Replaces `best` if the sieve is cheaper, at these costs for a pair and for a prepared value.
  void offer(ExactPlan& best, ExactPlan plan, const Sieve* sieve, double pair_cost,
             double value_cost) const {
    if (sieve == nullptr) return;
    plan.fixed_work = (pairs_ * pair_cost + values_ * value_cost) / unit_;
    plan.expected_distances = pairs_ * passing_share(*sieve);
    if (plan.expected_work() < best.expected_work()) best = std::move(plan);
  }

  [[nodiscard]] bool axes_could_pay(const ExactPlan& best) const {
    return best.expected_work() * unit_ >
           2 * kFindingAxesPerDimension * static_cast<double>(data.dimension());
  }

  VectorSet queries;
  VectorSet data;

 private:
  [[nodiscard]] double passing_share(const Sieve& sieve) const {
    const std::size_t tiles = queries.rows() / kTileQueries;
    const std::size_t panels = data.rows() / kPanelRows;
    std::array<std::uint32_t, kTileQueries> masks{};
    double passed = 0;
    for (std::size_t tile = 0; tile < tiles; ++tile) {
      for (std::size_t panel = 0; panel < panels; ++panel) {
        sieve.test(tile, panel, masks.data());
        for (const std::uint32_t mask : masks) passed += std::popcount(mask);
      }
    }
    return passed / static_cast<double>(tiles * panels * kTileQueries * kPanelRows);
  }

  double unit_;
  double values_;
  double pairs_;
};

PrincipalAxes first_axes(PrincipalAxes axes, std::size_t count) {
  axes.count = count;
  axes.axes.resize(count * axes.mean.size());
  axes.explained.resize(count);
  return axes;
}

}  // namespace

ExactPlan plan_exact_join(const Workload& workload, double threshold, std::size_t query_count,
                          const Progress& progress) {
  const double square = Threshold(workload, threshold).upper_square();
  const Pilot pilot(workload, query_count);
  ExactPlan best = pilot.plain();
  if (query_count < kTileQueries || workload.data->rows() < kPanelRows) return best;

  const std::size_t dimension = workload.data->dimension();
  const auto width = static_cast<double>(dimension);
  const bool has_codes = best_kernels().code_tile != nullptr && dimension <= kMaxCodeDimension;
  if (has_codes) {
    const auto sieve = make_code_sieve(pilot.queries, pilot.data, square, progress);
    pilot.offer(best, {.kind = SieveKind::kCodes}, sieve.get(), (width + 16) * kCodeProduct,
                kPreparedValue);
  }
  if (!pilot.axes_could_pay(best)) return best;

  const PrincipalAxes axes =
      find_principal_axes(Space({workload.data}), kAxesCounts.back(), progress);
  const auto offer_axes = [&](std::size_t count) {
    ExactPlan plan{.kind = SieveKind::kAxes, .axes = first_axes(axes, count)};
    const auto sieve = make_axes_sieve(pilot.queries, pilot.data, plan.axes, square, progress);
    const double products = count == 0 ? width : static_cast<double>(count);
    pilot.offer(best, std::move(plan), sieve.get(), (products + 4) * kTileProduct,
                kPreparedValue / 2 + static_cast<double>(count) * kTileProduct);
  };
  for (const std::size_t count : kAxesCounts) {
    if (count < dimension) offer_axes(count);
  }
  // The whole dot product takes two more copies of the data as floats.
  if (workload.data->rows() * dimension * 16 < available_memory()) offer_axes(0);
  return best;
}

}  // namespace joinscope
