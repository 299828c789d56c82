// The density of a map's rows, as contours and as regions.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <unordered_map>

#include "core/api/maps.hpp"

namespace joinscope {
namespace {

constexpr int kNodesPerBlur = 2;
constexpr int kBlurReach = 3 * kNodesPerBlur;
constexpr float kMostDensityNodes = 600;
/// A contour with fewer corners is a speck.
constexpr std::size_t kFewestCorners = 12;

float squared_gap(Point2 a, Point2 b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

/// Without the corners that lie within `slack` of the way past them. Every frame draws the rest.
Outline thinned(const Outline& line, double slack) {
  Outline kept{line.front()};
  std::size_t from = 0;
  for (std::size_t to = 2; to <= line.size(); ++to) {
    const Point2 start = line[from];
    const double dx = line[to % line.size()].x - start.x;
    const double dy = line[to % line.size()].y - start.y;
    const auto strays = [&, most = slack * std::hypot(dx, dy)](Point2 corner) {
      return std::abs((corner.x - start.x) * dy - (corner.y - start.y) * dx) >= most;
    };
    if (std::ranges::none_of(std::span(line).subspan(from + 1, to - from - 1), strays)) continue;
    from = to - 1;
    kept.push_back(line[from]);
  }
  return kept;
}

/// Its outermost nodes are zero, so every contour closes.
class DensityGrid {
 public:
  DensityGrid(std::span<const PlacedRow> rows, float blur) {
    Point2 low = rows.front().at;
    Point2 high = low;
    for (const PlacedRow& row : rows) {
      low = {std::min(low.x, row.at.x), std::min(low.y, row.at.y)};
      high = {std::max(high.x, row.at.x), std::max(high.y, row.at.y)};
    }
    const double span = std::max(double{high.x} - low.x, double{high.y} - low.y);
    spacing_ = std::max({double{blur} / kNodesPerBlur, span / kMostDensityNodes, 1e-30});
    // The nodes are fixed in the plane, so that a pan changes no line.
    constexpr int kMargin = kBlurReach + 2;
    left_ = std::floor(low.x / spacing_) - kMargin;
    bottom_ = std::floor(low.y / spacing_) - kMargin;
    width_ = static_cast<int>(high.x / spacing_ - left_) + kMargin + 2;
    height_ = static_cast<int>(high.y / spacing_ - bottom_) + kMargin + 2;
    values_.resize(static_cast<std::size_t>(width_) * height_);
    for (const PlacedRow& row : rows) add(row.at);
    blur_along(1);
    blur_along(width_);
  }

  [[nodiscard]] float operator[](int node) const { return values_[node]; }
  [[nodiscard]] int node_at(Point2 point) const {
    return static_cast<int>(std::lround(point.y / spacing_ - bottom_) * width_ +
                            std::lround(point.x / spacing_ - left_));
  }
  [[nodiscard]] Point2 place_of(int node, double right = 0, double up = 0) const {
    const int x = node % width_;
    const int y = node / width_;
    return {static_cast<float>((left_ + x + right) * spacing_),
            static_cast<float>((bottom_ + y + up) * spacing_)};
  }

  [[nodiscard]] int peak_above(int node) const {
    for (int last = -1; node != last;) {
      last = node;
      for (const int line : {last - width_, last, last + width_}) {
        for (int next = line - 1; next <= line + 1; ++next)
          node = values_[next] > values_[node] ? next : node;
      }
    }
    return node;
  }

  /// By marching squares. A side is twice the node at its lower left end, and one more if upright.
  [[nodiscard]] std::vector<Outline> outlines(float level) const {
    std::map<int, int> next_side;
    for (int node = 0; node + width_ + 1 < std::ssize(values_); ++node) {
      const std::array corners{node, node + 1, node + width_ + 1, node + width_};
      const std::array sides{2 * node, 2 * node + 3, 2 * (node + width_), 2 * node + 1};
      const auto inside = [&](std::size_t corner) { return values_[corners[corner % 4]] > level; };
      for (std::size_t out = 0; out < 4; ++out) {
        if (!inside(out) || inside(out + 1)) continue;
        std::size_t in = out + 1;
        while (!inside(in + 1)) ++in;
        next_side[sides[out]] = sides[in % 4];
      }
    }
    std::vector<Outline> all;
    while (!next_side.empty()) {
      Outline line;
      for (auto side = next_side.begin(); side != next_side.end();) {
        line.push_back(crossing(side->first, level));
        const int next = side->second;
        next_side.erase(side);
        side = next_side.find(next);
      }
      if (line.size() >= kFewestCorners) all.push_back(thinned(line, spacing_ / 10));
    }
    return all;
  }

 private:
  void add(Point2 point) {
    const double x = point.x / spacing_ - left_;
    const double y = point.y / spacing_ - bottom_;
    const auto right = static_cast<float>(x - std::floor(x));
    const auto up = static_cast<float>(y - std::floor(y));
    const int node = static_cast<int>(y) * width_ + static_cast<int>(x);
    values_[node] += (1 - right) * (1 - up);
    values_[node + 1] += right * (1 - up);
    values_[node + width_] += (1 - right) * up;
    values_[node + width_ + 1] += right * up;
  }

  void blur_along(int stride) {
    std::vector<float> blurred(values_.size());
    const int count = static_cast<int>(values_.size());
    for (int step = -kBlurReach; step <= kBlurReach; ++step) {
      const auto weight =
          static_cast<float>(std::exp(-0.5 * step * step / (kNodesPerBlur * kNodesPerBlur)));
      const int shift = step * stride;
      for (int node = std::max(0, -shift); node < std::min(count, count - shift); ++node)
        blurred[node] += weight * values_[node + shift];
    }
    values_ = std::move(blurred);
  }

  [[nodiscard]] Point2 crossing(int side, float level) const {
    const int node = side / 2;
    const bool upright = side % 2 == 1;
    const double way =
        (level - values_[node]) / (values_[node + (upright ? width_ : 1)] - values_[node]);
    return upright ? place_of(node, 0, way) : place_of(node, way, 0);
  }

  double spacing_ = 0;
  /// In nodes.
  double left_ = 0;
  double bottom_ = 0;
  int width_ = 0;
  int height_ = 0;
  std::vector<float> values_;
};

}  // namespace

std::vector<std::vector<Outline>> density_contours(std::span<const PlacedRow> rows, float blur,
                                                   std::span<const double> shares) {
  std::vector<std::vector<Outline>> levels(shares.size());
  if (rows.empty()) return levels;
  const DensityGrid grid(rows, blur);
  std::vector<float> at_rows;
  at_rows.reserve(rows.size());
  for (const PlacedRow& row : rows) at_rows.push_back(grid[grid.node_at(row.at)]);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const auto outside = (1 - shares[i]) * static_cast<double>(rows.size() - 1);
    const auto last = at_rows.begin() + static_cast<std::ptrdiff_t>(outside);
    std::ranges::nth_element(at_rows, last);
    levels[i] = grid.outlines(*last);
  }
  return levels;
}

std::vector<MapRegion> density_regions(std::span<const PlacedRow> rows, float blur) {
  if (rows.empty()) return {};
  const DensityGrid grid(rows, blur);
  std::unordered_map<int, int> peaks;
  std::map<int, std::vector<std::pair<float, RowRef>>> members;
  for (const PlacedRow& row : rows) {
    const auto [known, fresh] = peaks.try_emplace(grid.node_at(row.at));
    if (fresh) known->second = grid.peak_above(known->first);
    members[known->second].emplace_back(squared_gap(row.at, grid.place_of(known->second)), row.row);
  }
  std::vector<MapRegion> regions;
  for (auto& [peak, list] : members) {
    std::ranges::sort(list);
    MapRegion& region = regions.emplace_back(MapRegion{grid.place_of(peak)});
    for (const auto& member : list) region.rows.push_back(member.second);
  }
  std::ranges::stable_sort(regions, std::greater(),
                           [](const MapRegion& region) { return region.rows.size(); });
  return regions;
}

std::vector<PlacedRow> typical_rows(std::span<const PlacedRow> rows, float side) {
  std::map<std::pair<float, float>, std::vector<PlacedRow>> by_square;
  for (const PlacedRow& row : rows)
    by_square[{std::floor(row.at.x / side), std::floor(row.at.y / side)}].push_back(row);
  std::vector<std::span<const PlacedRow>> squares;
  squares.reserve(by_square.size());
  for (const auto& square : by_square) squares.emplace_back(square.second);
  std::ranges::stable_sort(squares, std::greater(), &std::span<const PlacedRow>::size);

  std::vector<PlacedRow> chosen;
  for (const std::span<const PlacedRow> square : squares) {
    if (8 * square.size() * squares.size() < rows.size()) break;
    const auto count = static_cast<float>(square.size());
    Point2 mean;
    for (const PlacedRow& row : square)
      mean = {mean.x + row.at.x / count, mean.y + row.at.y / count};
    const PlacedRow middle = std::ranges::min(
        square, {}, [mean](const PlacedRow& row) { return squared_gap(row.at, mean); });
    const auto crowds = [&](const PlacedRow& other) {
      return squared_gap(other.at, middle.at) < side * side / 2;
    };
    if (std::ranges::none_of(chosen, crowds)) chosen.push_back(middle);
  }
  return chosen;
}

}  // namespace joinscope
