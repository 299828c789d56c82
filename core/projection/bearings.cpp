#include "core/projection/bearings.hpp"

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>

#include "core/graph/graph.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// A direction from the query for each node.
using Directions = std::vector<std::complex<double>>;

constexpr int kSpectralRounds = 80;
constexpr int kCircleRounds = 25;
constexpr std::size_t kLinksOfAnchor = 6;

std::complex<double> direction_at(std::size_t place, std::size_t count) {
  return std::polar(1.0,
                    2 * std::numbers::pi * static_cast<double>(place) / static_cast<double>(count));
}

/// Moves each node halfway to the mean of its neighbours.
void drift_to_neighbours(Directions& directions, const EdgeLists& links) {
  const Directions before = directions;
  for (std::size_t node = 0; node < links.size(); ++node) {
    if (links[node].empty()) continue;
    std::complex<double> sum;
    for (const std::uint32_t other : links[node]) sum += before[other];
    directions[node] = (before[node] + sum / static_cast<double>(links[node].size())) / 2.0;
  }
}

/// Centres the points and makes their two axes orthonormal, which keeps drifting from collapsing
/// them: together the two are a power iteration for the graph's spectral embedding.
void whiten(Directions& points) {
  const auto mean = std::reduce(points.begin(), points.end()) / static_cast<double>(points.size());
  constexpr double kTiny = 1e-12;
  double xx = kTiny;
  double xy = 0;
  double yy = 0;
  for (auto& point : points) {
    point -= mean;
    xx += point.real() * point.real();
    xy += point.real() * point.imag();
    yy += point.imag() * point.imag();
  }
  const double x_scale = 1 / std::sqrt(xx);
  const double y_scale = 1 / std::sqrt(std::max(yy - xy * xy / xx, kTiny));
  for (auto& point : points) {
    point = {point.real() * x_scale, (point.imag() - point.real() * xy / xx) * y_scale};
  }
}

/// Spaces the nodes evenly around the circle, in the order that they have, and returns that.
std::vector<std::uint32_t> even_out(Directions& directions) {
  std::vector<std::pair<double, std::uint32_t>> angles(directions.size());
  for (std::uint32_t node = 0; node < angles.size(); ++node) {
    angles[node] = {std::arg(directions[node]), node};
  }
  std::ranges::sort(angles);
  std::vector<std::uint32_t> order(angles.size());
  for (std::size_t place = 0; place < order.size(); ++place) {
    order[place] = angles[place].second;
    directions[order[place]] = direction_at(place, order.size());
  }
  return order;
}

/// The order round the circle in which linked nodes lie together.
std::vector<std::uint32_t> circular_order(const EdgeLists& links) {
  Directions directions(links.size());
  Random random(1, 0);
  for (auto& direction : directions) direction = {random.normal(), random.normal()};
  for (int round = 0; round < kSpectralRounds; ++round) {
    drift_to_neighbours(directions, links);
    whiten(directions);
  }
  std::vector<std::uint32_t> order = even_out(directions);
  for (int round = 0; round < kCircleRounds; ++round) {
    drift_to_neighbours(directions, links);
    order = even_out(directions);
  }
  return order;
}

}  // namespace

Bearings::Bearings(const Space& data, std::span<const NodeId> nearest)
    : data_(&data),
      anchors_(nearest.begin(), nearest.first(std::min(nearest.size(), kAnchors)).end()),
      angles_(anchors_.size()) {
  const std::size_t count = anchors_.size();
  EdgeLists links(count);
  std::vector<float> squares(count);
  std::vector<NodeId> others(count);
  for (NodeId anchor = 0; anchor < count; ++anchor) {
    data.squared(data.row(anchors_[anchor]), anchors_, squares.data());
    remoteness_.push_back(std::reduce(squares.begin(), squares.end()) / static_cast<float>(count));
    std::iota(others.begin(), others.end(), 0);
    std::ranges::stable_sort(others, {}, [&](NodeId other) { return squares[other]; });
    for (const NodeId other : std::span(others).first(std::min(count, kLinksOfAnchor + 1))) {
      if (other == anchor) continue;
      links[anchor].push_back(other);
      links[other].push_back(anchor);
    }
  }
  // The nearest rows lie on the smallest circles and matter most, so they get the widest angles.
  double along = 0;
  for (const std::uint32_t anchor : circular_order(links)) {
    const double room = 1 / (anchor + 20.0);
    angles_[anchor] = static_cast<float>(along + room / 2);
    along += room;
  }
  for (float& angle : angles_) angle *= static_cast<float>(2 * std::numbers::pi / along);
}

float Bearings::angle_of(RowRef row, const std::byte* vector) const {
  const auto own = std::ranges::find(anchors_, row.row);
  if (row.side == Side::kData && own != anchors_.end()) return angles_[own - anchors_.begin()];
  std::vector<float> squares(anchors_.size());
  data_->squared(vector, anchors_, squares.data());
  // Without this, the anchors in the middle of the others would be the nearest to everything.
  for (std::size_t anchor = 0; anchor < squares.size(); ++anchor)
    squares[anchor] -= remoteness_[anchor];
  const float angle = angles_[std::ranges::min_element(squares) - squares.begin()];
  // Many rows share an anchor, and would else stand in one line.
  return angle + 0.35F * static_cast<float>(Random(2, row.row).normal());
}

}  // namespace joinscope
