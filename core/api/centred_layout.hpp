// The query-centred view.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/api/distance_scale.hpp"
#include "core/join/model/inputs.hpp"
#include "core/projection/projection.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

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
  /// Its positions are radii. Where all data is far from the query, the middle is compressed.
  DistanceScale scale;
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
/// For one query, a row has the same angle under any method and question.
CentredLayout centred_layout(const JoinInputs& inputs, const Trace& trace,
                             std::span<const NodeId> extra = {}, const Progress& progress = {});

/// A layout for each of two traces of one query, whose graphs may differ. A row lies at the same
/// place in both.
std::array<CentredLayout, 2> paired_layouts(const std::array<const JoinInputs*, 2>& inputs,
                                            const std::array<const Trace*, 2>& traces,
                                            const Progress& progress = {});

/// Data points in range that edges join, in either direction, without leaving the range.
struct Region {
  /// Places in the layout's `nodes`.
  std::vector<std::uint32_t> members;
  /// Edges that join them all, as few as can, and those that turn least round the query.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> links;
};

/// The largest first. Quick enough to call while the threshold is dragged.
std::vector<Region> in_range_regions(const CentredLayout& layout, double threshold);

}  // namespace joinscope
