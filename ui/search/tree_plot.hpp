#pragma once

#include <QRectF>
#include <optional>

#include "core/api/search_tree.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

/// A tree laid over a part of the plane. Its origin is the plot's lower left corner.
struct TreePlot {
  const QueryRun& run;
  const SearchTree& tree;
  QSizeF size;
  /// The part of the plot that is in view. The axes keep to its edges.
  QRectF seen{QPointF(), size};
  /// The length of a pixel in the plane.
  double pixel = 1;

  [[nodiscard]] double height_of(double distance) const {
    return tree.scale.position(distance) * size.height();
  }
  [[nodiscard]] QPointF place_of(const TreeNode& node) const {
    return {node.across * size.width(), height_of(node.distance)};
  }
  [[nodiscard]] bool finished_at(std::size_t step) const {
    return step >= std::max<std::size_t>(run.trace().events.size(), 1) - 1;
  }
};

/// The room that the axes and their titles take round the plot, in pixels at a type scale of 1.
inline constexpr QMarginsF kTreeMargins(66, 46, 14, 40);

/// The axes, the bands of layers or cells, and the threshold or k-th distance at `step`. While
/// that line is held, it lies at `dragged`.
MapLayer tree_ground(const TreePlot& plot, std::size_t step, std::optional<double> dragged = {});

/// The distance at which tree_ground() draws the line that can be dragged, if there is one yet.
std::optional<double> limit_at(const QueryRun& run, std::size_t step);

/// The search after `step`. The way to the `chosen` miss, which may be kNoRow, stands out.
MapLayer tree_layer(const TreePlot& plot, std::size_t step, RowId chosen);

/// The words on that picture: the seed, the chosen miss and what blocked it, and the outcome.
void add_tree_labels(MapLayer& layer, const TreePlot& plot, std::size_t step, RowId chosen);

/// The kinds of marks in the finished picture, or in those before it, the most telling first.
std::vector<MapKey> tree_legend(const QueryRun& run, const SearchTree& tree, bool finished);

/// Of a label's text, in pixels at a type scale of 1.
double label_width(const QString& text);

}  // namespace joinscope
