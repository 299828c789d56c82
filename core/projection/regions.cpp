#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/api/centred_layout.hpp"
#include "core/projection/ring_order.hpp"

namespace joinscope {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;
constexpr double kOutlinePadding = 0.028;
/// An outline has a corner at least this often, so that it bends with the rings.
constexpr double kOutlineStep = kFullTurn / 90;

/// The radii that a region covers at one angle.
struct Spoke {
  double angle;
  double inner;
  double outer;
};

/// One for each member, by rising angle, starting after the widest gap between two.
std::vector<Spoke> member_spokes(const CentredLayout& layout, const Region& region) {
  std::vector<Spoke> spokes;
  for (const std::uint32_t member : region.members) {
    const CentredNode& node = layout.nodes[member];
    const double radius = layout.scale.radius(node.distance);
    spokes.push_back(
        {node.angle, std::max(radius - kOutlinePadding, 0.0), radius + kOutlinePadding});
  }
  std::ranges::sort(spokes, {}, &Spoke::angle);
  std::size_t first = 0;
  double widest = spokes.front().angle + kFullTurn - spokes.back().angle;
  for (std::size_t i = 1; i < spokes.size(); ++i) {
    if (const double gap = spokes[i].angle - spokes[i - 1].angle; gap > widest) {
      widest = gap;
      first = i;
    }
  }
  for (std::size_t i = 0; i < first; ++i) spokes[i].angle += kFullTurn;
  std::ranges::rotate(spokes, spokes.begin() + static_cast<std::ptrdiff_t>(first));
  return spokes;
}

/// Evenly spaced spokes that cover the members', and pass straight from one member to the next.
std::vector<Spoke> even_spokes(const std::vector<Spoke>& members) {
  const double start = members.front().angle;
  const double span = members.back().angle - start;
  const auto steps = static_cast<std::size_t>(span / kOutlineStep) + 1;
  const double step = std::max(span, 1e-9) / static_cast<double>(steps);
  std::vector<Spoke> spokes;
  std::size_t next = 0;
  for (std::size_t i = 0; i <= steps; ++i) {
    const double angle = start + step * static_cast<double>(i);
    while (next + 1 < members.size() && members[next].angle < angle) ++next;
    const Spoke& a = members[next == 0 ? 0 : next - 1];
    const Spoke& b = members[next];
    const double t = b.angle > a.angle ? std::min((angle - a.angle) / (b.angle - a.angle), 1.0) : 0;
    spokes.push_back({angle, std::lerp(a.inner, b.inner, t), std::lerp(a.outer, b.outer, t)});
  }
  for (const Spoke& member : members) {
    const double at = (member.angle - start) / step;
    const auto last = std::min(static_cast<std::size_t>(at + 2), steps);
    for (auto i = static_cast<std::size_t>(std::max(at - 1, 0.0)); i <= last; ++i) {
      spokes[i].inner = std::min(spokes[i].inner, member.inner);
      spokes[i].outer = std::max(spokes[i].outer, member.outer);
    }
  }
  return spokes;
}

/// Out along the far side, and back along the near one, with round ends.
std::vector<Point2> outline_of(const std::vector<Spoke>& spokes) {
  std::vector<Point2> outline;
  const auto add = [&](double angle, double radius, double sideways) {
    outline.push_back({static_cast<float>(radius * std::cos(angle) - sideways * std::sin(angle)),
                       static_cast<float>(radius * std::sin(angle) + sideways * std::cos(angle))});
  };
  const auto add_end = [&](const Spoke& spoke, double direction) {
    constexpr int kCorners = 8;
    for (int i = 1; i < kCorners; ++i) {
      const double turn = std::numbers::pi * i / kCorners;
      add(spoke.angle, std::lerp(spoke.inner, spoke.outer, (1 + direction * std::cos(turn)) / 2),
          direction * kOutlinePadding * std::sin(turn));
    }
  };
  for (const Spoke& spoke : spokes) add(spoke.angle, spoke.outer, 0);
  add_end(spokes.back(), 1);
  for (std::size_t i = spokes.size(); i-- > 0;) add(spokes[i].angle, spokes[i].inner, 0);
  add_end(spokes.front(), -1);
  return outline;
}

}  // namespace

std::vector<Region> in_range_regions(const CentredLayout& layout, double threshold) {
  const auto links = undirected_links(layout, true);
  std::vector<bool> taken(layout.nodes.size());
  std::vector<Region> regions;
  const auto take = [&](std::uint32_t place, Region& region) {
    if (taken[place] || !layout.nodes[place].in_range(threshold)) return;
    taken[place] = true;
    region.members.push_back(place);
  };
  for (std::uint32_t place = 0; place < layout.nodes.size(); ++place) {
    Region region;
    take(place, region);
    for (std::size_t i = 0; i < region.members.size(); ++i) {
      for (const std::uint32_t other : links[region.members[i]]) take(other, region);
    }
    if (region.members.empty()) continue;
    region.outline = outline_of(even_spokes(member_spokes(layout, region)));
    regions.push_back(std::move(region));
  }
  std::ranges::stable_sort(regions, std::greater(),
                           [](const Region& r) { return r.members.size(); });
  return regions;
}

}  // namespace joinscope
