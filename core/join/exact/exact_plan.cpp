#include "core/join/exact/exact_plan.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "core/support/random.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

// A fixed model of a core, in nanoseconds. Only the ratios matter, and being fixed, they make every
// choice repeat on one kind of CPU.
constexpr double kTileProduct = 0.024;
constexpr double kPreparedValue = 0.9;
constexpr double kFindingAxesPerDimension = 60'000;
double code_product() {
  return best_kernels().code_bits == 8 ? 0.006 : 0.009;
}
// Compact rows count as plain ones, so that they get the same plan and give the same result.
double graph_distance_cost(const VectorSet& set) {
  return 25 + 0.06 * static_cast<double>(set.form().plain().bytes());
}
double cached_distance_cost(const VectorSet& set) {
  return 10 + (set.form().plain().type == ElementType::kUint8 ? 0.04 : 0.025) *
                  static_cast<double>(set.form().plain().bytes());
}

constexpr std::size_t kFilterPilots = 8 * kTileQueries;
constexpr std::size_t kPilotRows = 32 * kPanelRows;
constexpr std::array<std::size_t, 4> kAxesCounts{8, 16, 32, 64};

/// A typical square of a query's k-th nearest row, as a scan knows it on the way.
double usual_kth_square(const Workload& workload, std::span<const RowId> offered, std::size_t k) {
  const std::vector<RowId> rows =
      sample_rows(offered, std::min<std::size_t>(1 + offered.size() / 2, 8192), 5);
  const std::size_t rank = std::min(
      k * 4 * rows.size() / offered.size() + (workload.self_join() ? 1 : 0), rows.size() - 1);
  // Rows on disk are read in one go.
  const bool reads = workload.data->on_disk() != nullptr;
  const Space space =
      Space({reads ? share(workload.data->gather(rows)) : workload.data}).under(workload.metric);
  const std::vector<NodeId> nodes = reads ? first_places(rows.size()) : rows;
  std::vector<float> squares(rows.size());
  std::vector<float> kth;
  for (const RowId query : Random(4).sample(workload.queries->rows(), 9)) {
    space.squared(workload.queries->row(query), nodes, squares.data());
    std::ranges::nth_element(squares, squares.begin() + static_cast<std::ptrdiff_t>(rank));
    kth.push_back(squares[rank]);
  }
  std::ranges::sort(kth);
  return kth[kth.size() / 2];
}

/// The share of a sample's pairs that pass.
double passing_share(const PreFilter& pre_filter, const Workload& workload, std::vector<RowId> rows,
                     double square) {
  const EncodedRows queries = pre_filter.encode(
      *workload.queries, Random(2).sample(workload.queries->rows(), kFilterPilots), true);
  const EncodedRows data = pre_filter.encode(*workload.data, std::move(rows), false);
  PackedRows tiles;
  PackedRows panels;
  pre_filter.pack_queries(queries, first_places(queries.rows.size()), tiles);
  pre_filter.pack_data(data, first_places(data.rows.size()), panels);
  for (std::size_t i = 0; i < queries.rows.size(); ++i) pre_filter.aim(tiles, i, square);
  std::array<std::uint32_t, kTileQueries> masks{};
  double passed = 0;
  for (std::size_t first = 0; first < queries.rows.size(); first += kTileQueries) {
    for (std::size_t panel = 0; panel < panels.panels(); ++panel) {
      pre_filter.test(tiles, first / kTileQueries, panels, panel, masks.data());
      for (std::size_t q = 0; q < kTileQueries && first + q < queries.rows.size(); ++q)
        passed += std::popcount(masks[q]);
    }
  }
  return passed / static_cast<double>(queries.rows.size() * panels.panels() * kPanelRows);
}

PrincipalAxes first_axes(PrincipalAxes axes, std::size_t count) {
  axes.count = count;
  axes.axes.resize(count * axes.mean.size());
  axes.explained.resize(count);
  return axes;
}

}  // namespace

double work_per_second(const VectorSet& data) {
  return 1e9 / graph_distance_cost(data);
}

double usual_exact_seconds(double pairs, std::size_t dimension) {
  return 1e-9 * pairs * static_cast<double>(dimension + 16) * code_product();
}

ExactPlan plan_exact_join(const Workload& workload, const Question& question,
                          std::size_t query_count, const Progress& progress, double share) {
  const std::vector<RowId> offered = offered_rows(workload);
  const VectorSet& data = *workload.data;
  const double unit = graph_distance_cost(data);
  const bool halved = workload.lists_upwards();
  const double all_pairs =
      static_cast<double>(query_count) * static_cast<double>(offered.size()) / (halved ? 2 : 1);
  ExactPlan plain{.work_per_distance = cached_distance_cost(data) / unit,
                  .rows = static_cast<double>((halved ? 0 : query_count) + offered.size()),
                  .pairs = share * all_pairs,
                  .expected_distances = share * all_pairs};
  const bool for_cells = share < 1;
  if (offered.empty() ||
      (!for_cells && (query_count < kTileQueries || offered.size() < kPanelRows)))
    return plain;

  const double square = question.is_nearest() ? usual_kth_square(workload, offered, question.k())
                                              : Threshold(workload, question).upper_square();
  const std::vector<RowId> pilot = sample_rows(offered, kPilotRows, 3);
  const auto width = static_cast<double>(data.dimension());
  ExactPlan best = plain;
  const auto offer = [&](PreFilterKind kind, std::size_t axes, PreFilterPtr pre_filter,
                         double pair_cost, double value_cost, double seen = 1) {
    if (!pre_filter) return;
    ExactPlan plan{kind, axes, std::move(pre_filter), width * value_cost / unit, pair_cost / unit,
                   plain.work_per_distance, plain.rows,
                   // Cells that see only a share of the variance must be probed more widely.
                   for_cells ? plain.pairs / std::clamp(seen, share, 1.0) : plain.pairs};
    const bool wanted = for_cells && best.kind == PreFilterKind::kNone;
    if (!wanted && plan.fixed_work() >= best.expected_work()) return;
    // Cells bring the near pairs together, and only their share of those that pass at any square.
    const double passing =
        passing_share(*plan.pre_filter, workload, pilot, square) -
        (for_cells ? (1 - share) * passing_share(*plan.pre_filter, workload, pilot, 0) : 0);
    plan.expected_distances = std::clamp(all_pairs * passing, 0.0, plan.pairs);
    if (wanted || plan.expected_work() < best.expected_work()) best = std::move(plan);
  };

  // In few dimensions, codes are too coarse to tell one cell from the next.
  const bool is_narrow = data.dimension() <= kAxesCounts.back();
  if (best_kernels().code_bits > 0 && data.dimension() <= kMaxCodeDimension &&
      workload.metric->is_true && !(for_cells && is_narrow)) {
    offer(PreFilterKind::kCodes, 0, make_code_filter(*workload.queries, data, square),
          (width + 16) * code_product(), kPreparedValue);
  }
  if (best.expected_work() * unit < 2 * kFindingAxesPerDimension * width &&
      (!for_cells || best.kind != PreFilterKind::kNone))
    return best;
  const PrincipalAxes axes =
      find_principal_axes(Space({workload.data}), kAxesCounts.back(), progress);
  const auto offer_axes = [&](std::size_t count) {
    const double products = count == 0 ? width : static_cast<double>(count);
    offer(PreFilterKind::kAxes, count, make_axes_filter(first_axes(axes, count), workload.metric),
          (products + 4) * kTileProduct,
          kPreparedValue / 2 + static_cast<double>(round_up(count, kPanelRows)) * kTileProduct,
          count == 0 ? 1 : std::reduce(axes.explained.data(), axes.explained.data() + count));
  };
  for (const std::size_t count : kAxesCounts) {
    if (count < data.dimension()) offer_axes(count);
  }
  // The whole dot product takes two more copies of the data as floats.
  const bool has_room = offered.size() * data.dimension() * 16 < available_memory();
  if (is_narrow || (has_room && (!for_cells || best_kernels().code_bits == 0))) offer_axes(0);
  return best;
}

}  // namespace joinscope
