#include "core/analysis/planner/pair_sampler.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/join/exact/exact_plan.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/principal_axes.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kGridAxes = 16;
/// As many as one panel of products serves.
constexpr std::size_t kGrids = kPanelRows / kGridAxes;
/// Pairs to measure in one grid, for each row: the aim, and the limit.
constexpr double kUsualCrowd = 0.5;
constexpr double kWorstCrowd = 16;

/// That two rows fall into one box, where each axis is normal and cut at a random offset.
double sharing_chance(double width, double distance) {
  const double ratio = width / distance;
  if (!(ratio < 1e9)) return 1;
  if (ratio == 0) return 0;
  const double along_one = std::erf(ratio / std::numbers::sqrt2) +
                           std::expm1(-ratio * ratio / 2) * std::sqrt(2 / std::numbers::pi) / ratio;
  return std::pow(along_one, kGridAxes);
}

/// The first of the ascending `keys`, with all others of its box.
std::span<const std::uint64_t> first_box(std::span<const std::uint64_t> keys) {
  std::size_t size = 1;
  while (size < keys.size() && keys[size] >> 32U == keys[0] >> 32U) ++size;
  return keys.first(size);
}

}  // namespace

struct PairSampler::Box {
  std::span<const std::uint64_t> queries;
  std::span<const std::uint64_t> rows;
};

PairSampler::PairSampler(const Workload& workload, double threshold, std::uint64_t seed)
    : workload_(&workload),
      data_(workload.data_space()),
      threshold_(workload, threshold),
      reach_(std::sqrt(threshold_.upper_square())),
      asked_(workload.asked_rows()),
      offered_(offered_rows(workload)),
      width_(widest_boxes()),
      seed_(seed) {}

double PairSampler::yield() const {
  return std::isnormal(static_cast<float>(width_)) ? kGrids * sharing_chance(width_, reach_) : 0;
}

double PairSampler::work_per_draw(const Workload& workload) {
  const std::size_t rows =
      workload.data->rows() + (workload.self_join() ? 0 : workload.queries->rows());
  const double seconds = 1e-9 * (300 + 1.3 * static_cast<double>(workload.data->dimension()));
  return static_cast<double>(rows) *
         (seconds * work_per_second(*workload.data) + kGrids * kUsualCrowd);
}

double PairSampler::widest_boxes() const {
  const std::vector<RowId> rows = sample_rows(offered_, 64, 2);
  std::vector<float> squares(rows.size());
  std::vector<double> distances;
  for (const RowId query : sample_rows(asked_, 32, 3)) {
    data_.squared(workload_->queries->row(query), rows, squares.data());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!workload_->self_join() || rows[i] != query) distances.push_back(std::sqrt(squares[i]));
    }
  }
  const auto asked = static_cast<double>(asked_.size());
  const auto offered = static_cast<double>(offered_.size());
  const double allowed = kUsualCrowd * (1 / asked + 1 / offered);
  double width = 32 * reach_;
  for (int step = 0; step < 32; ++step, width *= 0.9) {
    double sharing = 0;
    for (const double distance : distances) sharing += sharing_chance(width, distance);
    if (sharing <= allowed * static_cast<double>(distances.size())) break;
  }
  return width;
}

PairSampler::Keys PairSampler::keys_of(const VectorSet& set, const std::vector<RowId>& rows,
                                       const Progress& progress) const {
  Random random(seed_, 9);
  // About a row of the data, so that floats keep their digits far from the origin.
  PrincipalAxes axes{.count = kGrids * kGridAxes, .mean = std::vector<float>(set.dimension())};
  workload_->data->copy_row(offered_.front(), axes.mean);
  axes.axes.resize(axes.count * set.dimension());
  for (float& value : axes.axes) value = static_cast<float>(random.normal() / width_);
  std::vector<float> offsets(axes.count);
  for (float& offset : offsets) offset = static_cast<float>(random.uniform());
  const Projector projector(axes);

  Keys keys(kGrids, std::vector<std::uint64_t>(rows.size()));
  const auto place_run = [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> coordinates((end - begin) * axes.count);
    std::vector<double> lengths(end - begin);
    projector.project(set, std::span(rows).subspan(begin, end - begin), coordinates.data(),
                      lengths.data());
    const float* next = coordinates.data();
    for (std::size_t i = begin; i < end; ++i) {
      for (std::size_t grid = 0; grid < kGrids; ++grid) {
        std::uint64_t hash = 0;
        for (const float offset : std::span(offsets).subspan(grid * kGridAxes, kGridAxes)) {
          // Adding this rounds to a whole number.
          const auto box = std::bit_cast<std::uint64_t>(double{*next++ + offset} + 0x1.8p52);
          hash = (hash + box) * 0x9E3779B97F4A7C15ULL;
        }
        keys[grid][i] = hash >> 32U << 32U | rows[i];
      }
    }
  };
  parallel_for(rows.size(), 256, place_run, progress);
  parallel_for(kGrids, 1,
               [&](std::size_t grid, std::size_t, int) { std::ranges::sort(keys[grid]); });
  return keys;
}

PairGroup PairSampler::pairs_in(const Box& box, std::uint64_t stream) const {
  Random random(seed_, stream);
  PairGroup pairs;
  for (const std::uint64_t query_key : box.queries) {
    for (const std::uint64_t row_key : box.rows) {
      const SampledPair pair{static_cast<RowId>(query_key), static_cast<RowId>(row_key)};
      if (!workload_->reports(pair.query, pair.row)) continue;
      const float squared = data_.squared(workload_->queries->row(pair.query), pair.row);
      if (threshold_.admits(squared, pair.query, pair.row) &&
          random.uniform() * sharing_chance(width_, std::sqrt(squared)) <
              sharing_chance(width_, reach_))
        pairs.push_back(pair);
    }
  }
  return pairs;
}

std::optional<std::vector<PairGroup>> PairSampler::draw(const Progress& progress) {
  if (asked_.empty() || offered_.empty() || yield() == 0) return std::nullopt;
  seed_ = Random(seed_).next();
  const Keys of_rows = keys_of(*workload_->data, offered_, progress);
  const bool same = workload_->self_join() && asked_ == offered_;
  const Keys own = same ? Keys() : keys_of(*workload_->queries, asked_, progress);

  std::vector<Box> boxes;
  double crowd = 0;
  for (std::size_t grid = 0; grid < kGrids; ++grid) {
    std::span<const std::uint64_t> queries = (same ? of_rows : own)[grid];
    std::span<const std::uint64_t> rows = of_rows[grid];
    while (!queries.empty() && !rows.empty()) {
      if (queries[0] >> 32U != rows[0] >> 32U) {
        std::span<const std::uint64_t>& behind = queries[0] < rows[0] ? queries : rows;
        behind = behind.subspan(1);
        continue;
      }
      const Box box{first_box(queries), first_box(rows)};
      queries = queries.subspan(box.queries.size());
      rows = rows.subspan(box.rows.size());
      if (same && box.rows.size() == 1) continue;
      boxes.push_back(box);
      crowd += static_cast<double>(box.queries.size() * box.rows.size());
    }
  }
  if (crowd > kGrids * kWorstCrowd * static_cast<double>(asked_.size() + offered_.size()))
    return std::nullopt;

  std::vector<PairGroup> groups(boxes.size());
  const auto measure_run = [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) groups[i] = pairs_in(boxes[i], 10 + i);
  };
  parallel_for(boxes.size(), 256, measure_run, progress);
  std::erase(groups, PairGroup());
  return groups;
}

}  // namespace joinscope
