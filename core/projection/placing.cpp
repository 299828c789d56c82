#include "core/projection/placing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/join/exact/exact.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kLandmarkAxes = 32;
constexpr std::size_t kNearRows = 8;
/// Of both sides' rows and their dimension: up to here the exact join takes under a second.
constexpr double kExactPlacingBudget = 1e11;
constexpr double kPlacingRecall = 0.95;

Point2 place_one(std::span<const Neighbour> near, std::span<const Point2> map, float reach) {
  const Point2 anchor = map[near.front().node];
  const float range = near.back().squared - near.front().squared;
  Point2 shift;
  float total = 0;
  for (const Neighbour& other : near) {
    const float rank = std::isnormal(range) ? (other.squared - near.front().squared) / range : 0;
    const float dx = map[other.node].x - anchor.x;
    const float dy = map[other.node].y - anchor.y;
    const float remoteness = (1 + rank) * (1 + (dx * dx + dy * dy) / (reach * reach));
    const float weight = 1 / (remoteness * remoteness);
    shift = {shift.x + weight * dx, shift.y + weight * dy};
    total += weight;
  }
  return {anchor.x + shift.x / total, anchor.y + shift.y / total};
}

/// Keeps the landmarks whose `offsets` less `products` are least.
void keep_nearest(const float* products, std::span<const float> offsets,
                  std::span<Neighbour> kept) {
  constexpr NodeId kRun = 16;
  float limit = std::numeric_limits<float>::max();
  std::ranges::fill(kept, Neighbour{limit, 0});
  for (NodeId first = 0; first < offsets.size(); first += kRun) {
    const NodeId last = std::min(first + kRun, static_cast<NodeId>(offsets.size()));
    int nearer = 0;
#pragma omp simd reduction(+ : nearer)
    for (std::size_t i = first; i < last; ++i) nearer += offsets[i] - products[i] < limit ? 1 : 0;
    for (NodeId i = first; nearer > 0 && i < last; ++i) {
      const float value = offsets[i] - products[i];
      if (!(value < limit)) continue;
      std::size_t place = kept.size() - 1;
      for (; place > 0 && kept[place - 1].squared > value; --place) kept[place] = kept[place - 1];
      kept[place] = {value, i};
      limit = kept.back().squared;
    }
  }
}

NearRows near_rows_of(const PairTable& pairs, std::size_t width) {
  NearRows near{width};
  for (RowId query = 0; query < pairs.queries(); ++query) {
    // A deleted query finds nothing, and no view shows it.
    std::vector<Match> matches = ranked(pairs.of(query));
    const Match last = matches.empty() ? Match{0, 0} : matches.back();
    matches.resize(near.width, last);
    for (const Match& match : matches) near.rows.push_back({match.distance, match.row});
  }
  return near;
}

}  // namespace

void rescale(std::span<Point2> points, double radius) {
  const auto count = static_cast<double>(points.size());
  double x = 0;
  double y = 0;
  for (const Point2 point : points) {
    x += point.x;
    y += point.y;
  }
  x /= count;
  y /= count;
  double squares = 0;
  for (const Point2 point : points)
    squares += (point.x - x) * (point.x - x) + (point.y - y) * (point.y - y);
  const double scale = squares > 0 ? radius / std::sqrt(squares / count) : 0;
  for (Point2& point : points)
    point = {static_cast<float>((point.x - x) * scale), static_cast<float>((point.y - y) * scale)};
}

std::vector<Point2> place_among(const NearRows& near, std::span<const Point2> map) {
  // About four times the distance between two points that lie side by side.
  const auto reach = static_cast<float>(10 * kMapRadius / std::sqrt(map.size()));
  std::vector<Point2> places(near.rows.size() / near.width);
  parallel_for(places.size(), 8192, [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (std::size_t i = begin; i < end; ++i)
      places[i] = place_one(std::span(near.rows).subspan(i * near.width, near.width), map, reach);
  });
  return places;
}

NearRows nearest_data(const Workload& workload, std::uint64_t seed, const Progress& progress) {
  const std::size_t width = std::min(kNearRows, workload.data->rows());
  const Question question = Nearest{width};
  const double work = static_cast<double>(workload.queries->rows()) *
                      static_cast<double>(workload.data->rows() * workload.data->dimension());
  const JoinResult found =
      work <= kExactPlacingBudget
          ? exact_join(workload, question, {}, progress)
          : CellJoin(workload, question, {.target_recall = kPlacingRecall, .seed = seed},
                     progress.part(0, 0.5))
                .run(workload, question, {}, 1, progress.part(0.5, 1));
  return near_rows_of(found.pairs, width);
}

NearRows roughly_nearest_data(Workload workload, const Progress& progress) {
  constexpr std::size_t kSampled = 1000;
  RowMask sampled(workload.data->rows());
  for (const RowId row : Random(1).sample(sampled.size(), kSampled)) sampled[row] = true;
  const std::size_t width = std::min(kNearRows, sampled.size());
  workload.data_filter = std::make_shared<const RowMask>(std::move(sampled));
  return near_rows_of(exact_join(workload, Nearest{width}, {}, progress).pairs, width);
}

Landmarks::Landmarks(const Space& space, std::size_t count, std::uint64_t seed,
                     const Progress& progress)
    : axes_(find_principal_axes(space, kLandmarkAxes, progress)) {
  const std::vector<NodeId> nodes = Random(seed).sample(space.size(), count);
  Buffer<float> values(nodes.size() * space.dimension());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    space.copy_row(nodes[i], std::span(values).subspan(i * space.dimension(), space.dimension()));
  const VectorSet sample(space.dimension(), std::move(values));
  rows_ = share(VectorSet(axes_.count, project(sample, axes_, progress).coordinates));
}

NearRows Landmarks::nearest_to(const Space& space, const Progress& progress) const {
  constexpr std::size_t kAtOnce = 8;
  const std::size_t count = rows_->rows();
  const std::size_t axes = axes_.count;
  const std::span values(reinterpret_cast<const float*>(rows_->row(0)), count * axes);
  std::vector<float> half_squares(count);
  for (std::size_t i = 0; i < values.size(); ++i)
    half_squares[i / axes] += values[i] * values[i] / 2;
  const Projector projector(axes_);
  const DotProducts with_landmarks(values, axes);

  NearRows near{kNearRows, std::vector<Neighbour>(space.size() * kNearRows)};
  for (const Space::Part& part : space.parts()) {
    const auto find = [&](std::size_t begin, std::size_t end, int /*worker*/) {
      std::vector<RowId> rows(end - begin);
      std::iota(rows.begin(), rows.end(), static_cast<RowId>(begin));
      Buffer<float> coordinates(rows.size() * axes);
      std::vector<double> lengths(rows.size());
      projector.project(*part.set, rows, coordinates.data(), lengths.data());
      Buffer<float> products(kAtOnce * count);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        if (i % kAtOnce == 0) {
          with_landmarks.multiply(
              {&coordinates[i * axes], std::min(kAtOnce, rows.size() - i) * axes}, products.data());
        }
        keep_nearest(&products[i % kAtOnce * count], half_squares,
                     std::span(near.rows).subspan((part.first + rows[i]) * kNearRows, kNearRows));
      }
    };
    parallel_for(part.set->rows(), 512, find, progress);
  }
  return near;
}

}  // namespace joinscope
