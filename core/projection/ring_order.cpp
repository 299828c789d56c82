#include "core/projection/ring_order.hpp"

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>

#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// A direction from the query for each node.
using Bearings = std::vector<std::complex<double>>;

constexpr int kSpectralRounds = 80;
constexpr int kRingRounds = 25;

std::complex<double> bearing_at(std::size_t place, std::size_t count) {
  return std::polar(1.0,
                    2 * std::numbers::pi * static_cast<double>(place) / static_cast<double>(count));
}

/// Moves each node halfway to the mean of its neighbours.
void drift_to_neighbours(Bearings& bearings, const EdgeLists& links) {
  const Bearings before = bearings;
  for (std::size_t node = 0; node < links.size(); ++node) {
    if (links[node].empty()) continue;
    std::complex<double> sum;
    for (const std::uint32_t other : links[node]) sum += before[other];
    bearings[node] = (before[node] + sum / static_cast<double>(links[node].size())) / 2.0;
  }
}

/// Centres the points and makes their two axes orthonormal, which keeps drifting from collapsing
/// them: together the two are a power iteration for the graph's spectral embedding.
void whiten(Bearings& points) {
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

/// Spaces the nodes evenly around the ring, in the order that they have, and returns that.
std::vector<std::uint32_t> even_out(Bearings& bearings) {
  std::vector<std::pair<double, std::uint32_t>> angles(bearings.size());
  for (std::uint32_t node = 0; node < angles.size(); ++node) {
    angles[node] = {std::arg(bearings[node]), node};
  }
  std::ranges::sort(angles);
  std::vector<std::uint32_t> order(angles.size());
  for (std::size_t place = 0; place < order.size(); ++place) {
    order[place] = angles[place].second;
    bearings[order[place]] = bearing_at(place, order.size());
  }
  return order;
}

/// Has the regions' members trade places among themselves, until each region's follow one another.
void untangle(std::vector<std::uint32_t>& order, const Bearings& bearings,
              std::span<const Region> regions) {
  struct Member {
    double region_angle;
    const Region* region;
    double angle_within;
    std::uint32_t node;
    auto operator<=>(const Member&) const = default;
  };
  std::vector<Member> members;
  std::vector<bool> is_member(order.size());
  for (const Region& region : regions) {
    std::complex<double> middle;
    for (const std::uint32_t node : region.members) middle += bearings[node];
    for (const std::uint32_t node : region.members) {
      members.push_back(
          {std::arg(middle), &region, std::arg(bearings[node] * std::conj(middle)), node});
      is_member[node] = true;
    }
  }
  std::sort(members.begin(), members.end());
  std::vector<std::size_t> places;
  std::vector<std::size_t> rank(order.size());
  for (std::size_t place = 0; place < order.size(); ++place) {
    if (!is_member[order[place]]) continue;
    rank[order[place]] = places.size();
    places.push_back(place);
  }
  // The sorted members are turned so that they move least on average.
  const std::size_t count = members.size();
  std::complex<double> turn;
  for (std::size_t i = 0; i < count; ++i)
    turn += bearing_at(rank[members[i].node] + count - i, count);
  const auto shift = static_cast<std::size_t>(
      std::lround((std::arg(turn) / (2 * std::numbers::pi) + 1) * static_cast<double>(count)));
  for (std::size_t i = 0; i < count; ++i) order[places[(i + shift) % count]] = members[i].node;
}

}  // namespace

EdgeLists undirected_links(const CentredLayout& layout, bool with_added) {
  EdgeLists links(layout.nodes.size());
  for (const auto& [from, to] :
       std::span(layout.edges).first(with_added ? layout.edges.size() : layout.plain_edges)) {
    links[from].push_back(to);
    links[to].push_back(from);
  }
  for (auto& list : links) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  return links;
}

std::vector<std::uint32_t> ring_order(const CentredLayout& layout,
                                      std::span<const Region> regions) {
  const EdgeLists links = undirected_links(layout, false);
  Bearings bearings(links.size());
  for (std::size_t place = 0; place < links.size(); ++place) {
    // Seeded by node, so that a layout with a few more nodes comes out much the same.
    Random random(1, layout.nodes[place].node);
    if (!links[place].empty()) bearings[place] = {random.normal(), random.normal()};
  }
  for (int round = 0; round < kSpectralRounds; ++round) {
    drift_to_neighbours(bearings, links);
    whiten(bearings);
  }
  std::vector<std::uint32_t> order = even_out(bearings);
  for (int round = 0; round < kRingRounds; ++round) {
    drift_to_neighbours(bearings, links);
    order = even_out(bearings);
  }
  untangle(order, bearings, regions);
  return order;
}

}  // namespace joinscope
