#include "core/projection/repulsion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

using Level = GridRepulsion::Level;

/// The kernel changes over about one unit, so a finer grid than this gains little.
constexpr float kWantedSpacing = 0.5F;
constexpr float kMostNodesForAPoint = 24;
/// In a map that is narrower than this, q is about 1 for all pairs.
constexpr float kLeastSpan = 0.2F;
constexpr int kGridMargin = 4;
/// Less than this is not worth a second thread.
constexpr std::size_t kNodesAtOnce = 1U << 16U;
constexpr std::size_t kPointsAtOnce = 4096;

/// A line of a grid, with zeros beyond both ends.
class PaddedLine {
 public:
  explicit PaddedLine(int width) : width_(width), values_(width + 2 * kPadding) {}

  /// The weighted sum of the grid's lines from `first` on, as far as it has them.
  template <std::size_t kTaps>
  const float* mix(const std::vector<float>& grid, int first, std::array<float, kTaps> weights) {
    const int height = static_cast<int>(grid.size()) / width_;
    float* out = values_.data() + kPadding;
    std::fill_n(out, width_, 0.0F);
    for (int y = std::max(first, 0); y < std::min(first + static_cast<int>(kTaps), height); ++y) {
      const float* in = &grid[static_cast<std::size_t>(y) * width_];
      const float weight = weights[y - first];
#pragma omp simd
      for (int x = 0; x < width_; ++x) out[x] += weight * in[x];
    }
    return out;
  }

 private:
  static constexpr int kPadding = 8;
  int width_;
  std::vector<float> values_;
};

template <class Body>
void for_runs_of_lines(const Level& level, const Body& body) {
  parallel_for(level.height, kNodesAtOnce / level.width,
               [&](std::size_t begin, std::size_t end, int) {
                 body(static_cast<int>(begin), static_cast<int>(end));
               });
}

void halve_counts(const Level& fine, Level& coarse) {
  for_runs_of_lines(coarse, [&](int begin, int end) {
    PaddedLine line(fine.width);
    const int width = coarse.width;
    for (int y = begin; y < end; ++y) {
      const float* in =
          line.mix<5>(fine.counts, 2 * y - 6, {0.0625F, 0.25F, 0.375F, 0.25F, 0.0625F}) - 6;
      float* out = &coarse.counts[static_cast<std::size_t>(y) * width];
#pragma omp simd
      for (int x = 0; x < width; ++x) {
        out[x] = 0.25F * (in[2 * x] + in[2 * x + 4]) + (in[2 * x + 1] + in[2 * x + 3]) +
                 1.5F * in[2 * x + 2];
      }
    }
  });
}

void blur_counts(Level& level) {
  for_runs_of_lines(level, [&](int begin, int end) {
    const int width = level.width;
    PaddedLine line(width);
    const float tap = level.gain / 16;
    for (int y = begin; y < end; ++y) {
      const float* in = line.mix<3>(level.counts, y - 1, {tap, 2 * tap, tap});
      float* out = &level.sums[static_cast<std::size_t>(y) * width];
#pragma omp simd
      for (int x = 0; x < width; ++x) out[x] = in[x - 1] + 2 * in[x] + in[x + 1];
    }
  });
}

void add_wider_sums(const Level& coarse, Level& fine) {
  for_runs_of_lines(fine, [&](int begin, int end) {
    PaddedLine line(coarse.width);
    const int pairs = fine.width / 2;
    for (int y = begin; y < end; ++y) {
      const float* in = y % 2 == 0 ? line.mix<3>(coarse.sums, y / 2 + 1, {0.125F, 0.75F, 0.125F})
                                   : line.mix<2>(coarse.sums, y / 2 + 2, {0.5F, 0.5F});
      float* out = &fine.sums[static_cast<std::size_t>(y) * fine.width];
#pragma omp simd
      for (int x = 0; x < pairs; ++x) {
        out[2 * x] += 0.125F * (in[x + 1] + in[x + 3]) + 0.75F * in[x + 2];
        out[2 * x + 1] += 0.5F * (in[x + 2] + in[x + 3]);
      }
    }
  });
}

/// A quadratic B-spline over the three nodes around a place on one axis.
struct Spline {
  explicit Spline(float place) : first(static_cast<int>(place - 0.5F)) {
    const float past = place - 0.5F - static_cast<float>(first);
    shares = {0.5F * (1 - past) * (1 - past), 0.5F + past * (1 - past), 0.5F * past * past};
    slopes = {past - 1, 1 - 2 * past, past};
  }

  int first;
  std::array<float, 3> shares{};
  std::array<float, 3> slopes{};
};

float weighted(const std::array<float, 3>& weights, const float* values) {
  return weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2];
}

/// The pushes of all pairs cancel, so whatever is left of their sum is the grid's error.
void take_away(std::span<Point2> forces, double x, double y) {
  const auto count = static_cast<double>(forces.size());
  const Point2 mean{static_cast<float>(x / count), static_cast<float>(y / count)};
  for (Point2& force : forces) force = {force.x - mean.x, force.y - mean.y};
}

double repulsion_in_a_heap(std::span<const Point2> points, std::span<Point2> forces) {
  const auto count = static_cast<float>(points.size());
  double x = 0;
  double y = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    forces[i] = {count * (points[i].x - points[0].x), count * (points[i].y - points[0].y)};
    x += forces[i].x;
    y += forces[i].y;
  }
  take_away(forces, x, y);
  return double{count} * (count - 1);
}

}  // namespace

double exact_repulsion(std::span<const Point2> points, std::span<Point2> forces) {
  std::ranges::fill(forces, Point2{});
  double total = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    Point2 force;
    float sum = 0;
    for (std::size_t j = 0; j < i; ++j) {
      const float dx = points[i].x - points[j].x;
      const float dy = points[i].y - points[j].y;
      const float q = 1 / (1 + dx * dx + dy * dy);
      sum += q;
      force = {force.x + q * q * dx, force.y + q * q * dy};
      forces[j] = {forces[j].x - q * q * dx, forces[j].y - q * q * dy};
    }
    forces[i] = force;
    total += 2 * sum;
  }
  return total;
}

void GridRepulsion::fit(Point2 extent, float spacing) {
  const auto even = [](int nodes) { return nodes + nodes % 2; };
  int width = even(static_cast<int>(extent.x / spacing) + 2 * kGridMargin);
  int height = even(static_cast<int>(extent.y / spacing) + 2 * kGridMargin);
  const double widest = 2 * std::max({extent.x, extent.y, 4.0F});
  const double finest = double{spacing} * spacing;
  std::size_t count = 0;
  for (int doublings = 0; std::ldexp(finest, doublings) < widest * widest; doublings += 2) {
    const double area = std::ldexp(finest, doublings);
    // That of the spline, the halvings, the blur and the way back together.
    const double variance = (7 * area - finest) / 6;
    const double rate = 1 / (2 * variance);
    double mass = std::exp(-rate);
    // The finest level stands in for the Gaussians that are narrower still.
    if (count == 0) mass += std::exp(-4 * rate) + std::exp(-16 * rate) + std::exp(-64 * rate);
    // And the widest for those that are wider.
    if (4 * area >= widest * widest) mass *= 4.0 / 3;
    // By how much the logarithm of the variance grows from level to level.
    const double step = std::log(4) * 7 * area / (6 * variance);
    if (levels_.size() == count) levels_.emplace_back();
    Level& level = levels_[count++];
    level.width = width;
    level.height = height;
    level.gain = static_cast<float>(std::numbers::pi * step * mass / area);
    level.counts.resize(static_cast<std::size_t>(width) * height);
    level.sums.resize(level.counts.size());
    width = even(width / 2 + kGridMargin);
    height = even(height / 2 + kGridMargin);
  }
  levels_.resize(count);
}

double GridRepulsion::operator()(std::span<const Point2> points, std::span<Point2> forces) {
  Point2 low = points.front();
  Point2 high = low;
  for (const Point2 point : points) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  const Point2 extent{high.x - low.x, high.y - low.y};
  const float span = std::max(extent.x, extent.y);
  if (span < kLeastSpan) return repulsion_in_a_heap(points, forces);
  const float most_nodes = std::sqrt(kMostNodesForAPoint * static_cast<float>(points.size()));
  const float spacing = std::max(std::min(kWantedSpacing, span / 32), span / most_nodes);
  fit(extent, spacing);

  Level& grid = levels_.front();
  const std::size_t width = grid.width;
  const float scale = 1 / spacing;
  const auto splines = [=](Point2 point) {
    return std::pair(Spline((point.x - low.x) * scale + kGridMargin),
                     Spline((point.y - low.y) * scale + kGridMargin));
  };
  std::ranges::fill(grid.counts, 0.0F);
  for (const Point2 point : points) {
    const auto [across, up] = splines(point);
    float* line = &grid.counts[up.first * width + across.first];
#pragma GCC unroll 3
    for (const float share : up.shares) {
      line[0] += share * across.shares[0];
      line[1] += share * across.shares[1];
      line[2] += share * across.shares[2];
      line += width;
    }
  }
  for (std::size_t i = 1; i < levels_.size(); ++i) halve_counts(levels_[i - 1], levels_[i]);
  for (std::size_t i = levels_.size(); i-- > 0;) {
    blur_counts(levels_[i]);
    if (i + 1 < levels_.size()) add_wider_sums(levels_[i + 1], levels_[i]);
  }

  // Summed run by run, so that the threads change no digit.
  std::vector<std::array<double, 3>> totals(points.size() / kPointsAtOnce + 1);
  parallel_for(points.size(), kPointsAtOnce, [&](std::size_t begin, std::size_t end, int) {
    std::array<double, 3> total{};
    for (std::size_t i = begin; i < end; ++i) {
      const auto [across, up] = splines(points[i]);
      const float* line = &grid.sums[up.first * width + across.first];
      const auto lines = [line, width](const std::array<float, 3>& weights) {
        return std::array{weighted(weights, line), weighted(weights, line + width),
                          weighted(weights, line + 2 * width)};
      };
      const std::array<float, 3> sums = lines(across.shares);
      // The push is half of the slope of the sum of q, downhill.
      forces[i] = {-0.5F * scale * weighted(up.shares, lines(across.slopes).data()),
                   -0.5F * scale * weighted(up.slopes, sums.data())};
      total[0] += forces[i].x;
      total[1] += forces[i].y;
      total[2] += weighted(up.shares, sums.data());
    }
    totals[begin / kPointsAtOnce] = total;
  });
  std::array<double, 3> total{};
  for (const auto& run : totals) total = {total[0] + run[0], total[1] + run[1], total[2] + run[2]};
  take_away(forces, total[0], total[1]);
  // Each point has also met itself.
  return std::max(total[2] - static_cast<double>(points.size()), total[2] / 8);
}

}  // namespace joinscope
