#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/api/explain.hpp"
#include "ui/render/map_layer.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {

/// Where a view puts a node of a run's graph, if it shows that node.
using Placement = std::function<std::optional<QPointF>(NodeId)>;

/// Where the two kinds of points lie that need not be nodes of the trace.
struct Places {
  Placement node;
  QPointF query;
  /// The curve that an edge takes, which then has an arrow. Without it, edges are plain lines.
  std::function<QPolygonF(QPointF from, QPointF to)> route;
  /// The length of a pixel in the plane.
  double pixel = 1;
};

/// The one role by which a node is shown, its being a seed or in the queue aside.
Role role_of(const ReplayNode& node, const NodeRoles& roles);

/// The traversal in this state, with the query and its missed matches. `finished` is whether that
/// is the last step, before which the misses are faint.
MapLayer trace_layer(const QueryRun& run, const ReplayState& state, bool finished,
                     const Places& places);

/// The cheapest way to one missed match.
MapLayer miss_layer(const QueryRun& run, const Miss& miss, const Places& places);

/// What a camera should keep in view: all that is drawn, but for far seeds that led nowhere,
/// and for what the search has left behind at `first_step`.
std::vector<NodeId> nodes_worth_framing(const QueryRun& run, const Miss* miss,
                                        std::size_t first_step = 0);

/// Where the leg of the search that holds `step` began: each greedy move is one, and so is the
/// whole expansion.
std::size_t start_of_leg(const Trace& trace, std::size_t step);

/// A top-k search has no range.
QString role_title(const Trace& trace, Role role);

/// A row that a top-k search holds, although it is not among the true k nearest.
MapKey wrong_result_key(std::size_t k);

/// The kinds of marks in the finished picture, or in those before it, the most telling first.
std::vector<MapKey> trace_legend(const QueryRun& run, bool finished);

}  // namespace joinscope
