// One search as a tree: hops run across, and the true distance from the query runs up.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/api/distance_scale.hpp"
#include "core/api/explain.hpp"

namespace joinscope {

/// What a run of columns stands for, from left to right.
enum class TreePart : std::uint8_t {
  /// A column for each number of hops from a seed, on one layer of the graph.
  kHops,
  /// A column for each cell, the nearest first. Of those not probed, only the ones with a miss.
  kProbed,
  kNotProbed,
  /// The rows that are compared one after the other, without an index.
  kScan,
  /// Misses to which no edges lead.
  kUnreachable,
  /// In a self-join, the matches that only their own search finds.
  kByPartner,
};

struct TreeColumn {
  TreePart part = TreePart::kHops;
  /// 0 is the base layer, or the only one.
  std::uint32_t layer = 0;
  /// The hops, or the cell's rank from 1.
  std::uint32_t number = 0;
  /// Between 0 and 1.
  double left = 0;
  double right = 0;

  bool operator==(const TreeColumn&) const = default;
};

/// A step that never comes.
inline constexpr std::size_t kNever = SIZE_MAX;

/// One meeting with a node. A top-k search may measure a node again on the base layer.
struct TreeNode {
  NodeId node = kNoNode;
  RowRef row;
  float distance = 0;
  /// The place in SearchTree::nodes of the one whose edge led here, which comes earlier.
  std::optional<std::uint32_t> parent;
  std::uint32_t column = 0;
  /// Between the column's ends.
  double across = 0;

  /// Steps. A node that is never met is a miss, or lies on the way to one.
  std::size_t met = kNever;
  std::size_t expanded = kNever;
  /// It is a result, or one of the k nearest so far, from `found` until `dropped`.
  std::size_t found = kNever;
  std::size_t dropped = kNever;
  /// When it, or a node that it led to, first became a true match that the search returns.
  std::size_t useful = kNever;

  SeedSource seed = SeedSource::kNone;
  /// The expansion stood here although it is no data point in range.
  bool bridge = false;
  /// In range, but no result of this query.
  bool unreported = false;
  /// While it is a result, it is not among the true k nearest.
  bool wrong = false;
  bool missed = false;
  bool on_way = false;

  /// Whether it explains the outcome, or is only work done.
  [[nodiscard]] bool matters() const {
    return useful != kNever || missed || on_way || (found != kNever && dropped == kNever);
  }
};

/// The way that the search did not take to one miss.
struct TreeWay {
  RowId row = kNoRow;
  Cause cause = Cause::kUnreachable;
  std::size_t lost_at = 0;
  /// Places in SearchTree::nodes, each joined to the next by an edge. The last is the miss, and
  /// the first, if there are several, is where the search came nearest to taking this way.
  std::vector<std::uint32_t> stops;
  /// The stop that the verdict blames.
  std::optional<std::uint32_t> blocker;
};

struct SearchTree {
  DistanceScale scale;
  std::vector<TreeColumn> columns;
  std::vector<TreeNode> nodes;
  /// In the order of the misses.
  std::vector<TreeWay> ways;
  /// The places of each node, ascending.
  std::unordered_map<NodeId, std::vector<std::uint32_t>> places;
  /// Of a long scan, the rows that never count as a result are shown one in so many.
  std::size_t one_in = 1;
  /// Where a top-k search ends with a full beam, the farthest distance in it.
  std::optional<float> beam_edge;

  /// The place of the last meeting with `node` up to `step`, or else of its first.
  [[nodiscard]] std::optional<std::uint32_t> find(NodeId node, std::size_t step = kNever) const;
  /// How many different rows that could be results it holds within `distance`.
  [[nodiscard]] std::size_t rows_within(const QueryRun& run, double distance) const;
};

/// `misses` are those of explain(run). With `scale`, as while the threshold is dragged, it keeps
/// that one.
SearchTree search_tree(const QueryRun& run, std::span<const Miss> misses,
                       const std::optional<DistanceScale>& scale = {});

/// Two searches on one scale of distances and, where they pass the same layers, of hops.
std::array<SearchTree, 2> paired_trees(const std::array<const QueryRun*, 2>& runs,
                                       const std::array<std::span<const Miss>, 2>& misses);

}  // namespace joinscope
