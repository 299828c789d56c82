// The query-centred view.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/projection/projection.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// From true distances to radii. Between `inner` and `outer` it is linear, and `outer` has
/// radius 1. Where all distances lie in a narrow band, those below `inner` are squeezed into a
/// hole. Those beyond `outer` are squeezed into a rim, so that a far seed does not set the scale.
struct RadialScale {
  static constexpr double kHoleRadius = 0.22;
  static constexpr double kRimWidth = 0.4;

  double inner = 0;
  double outer = 1;
  /// Of all that is laid out.
  double farthest = 0;

  /// The view must say so when it is.
  [[nodiscard]] bool is_offset() const { return inner > 0; }
  [[nodiscard]] bool has_rim() const { return farthest > outer; }
  [[nodiscard]] double radius(double distance) const;
  /// The inverse, for dragging the threshold.
  [[nodiscard]] double distance(double radius) const;
  /// A few round distances at which to draw labelled rings.
  [[nodiscard]] std::vector<double> ticks() const;
};

struct CentredNode {
  NodeId node = kNoNode;
  RowRef row;
  /// True and plain.
  float distance = 0;
  float angle = 0;
  /// With the query at the origin.
  Point2 position;

  [[nodiscard]] bool in_range(double threshold) const {
    return row.side == Side::kData && distance < threshold;
  }
};

/// The surroundings of one query, each point at its true distance from it.
struct CentredLayout {
  RadialScale scale;
  /// Ascending by node. The query's own node, where the graph has one, lies at the origin.
  std::vector<CentredNode> nodes;
  /// The graph's edges among them, from and to, as places in `nodes`.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
  /// The first so many are plain. The added ones that follow say little about who is near.
  std::size_t plain_edges = 0;

  /// Null for a node that is not laid out.
  [[nodiscard]] const CentredNode* find(NodeId node) const;
};

/// Lays out every node of the trace, the query's true matches, the `extra` nodes (such as the paths
/// to its misses), and the nearest data just out of range, so that the threshold can be dragged
/// outward. Of an exact join's scan it takes only the near rows, whose nodes are their row numbers.
/// Given the true matches, it seeks the rows just out of range along the graph, and scans no data.
CentredLayout centred_layout(const JoinInputs& inputs, const Trace& trace,
                             std::span<const NodeId> extra = {}, const Progress& progress = {},
                             const std::vector<Match>* truth = nullptr);

/// A layout for each of two traces of one query, whose graphs may differ. A row lies at the same
/// place in both.
std::array<CentredLayout, 2> paired_layouts(const std::array<const JoinInputs*, 2>& inputs,
                                            const std::array<const Trace*, 2>& traces,
                                            const Progress& progress = {});

/// Data points in range that edges join, in either direction, without leaving the range.
struct Region {
  /// Places in the layout's `nodes`.
  std::vector<std::uint32_t> members;
  /// A closed polygon around them. It may be concave.
  std::vector<Point2> outline;
};

/// The largest first. Quick enough to call while the threshold is dragged.
std::vector<Region> in_range_regions(const CentredLayout& layout, double threshold);

}  // namespace joinscope
