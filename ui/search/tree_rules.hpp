#pragma once

#include <vector>

#include "ui/search/tree_plot.hpp"

namespace joinscope {

/// A line across a search tree, at a distance that decides the search.
struct TreeRule {
  double distance = 0;
  QString name;
  QColor colour;
  bool dashed = false;
  /// Its name stands under it, on the side that it encloses.
  bool named_below = false;
  /// It marks a change of the axis' slope, and says nothing about the search.
  bool is_break = false;
};

/// The threshold; or the k-th distance so far, the true one and the edge of the beam. The one at
/// limit_at(), if there is one, comes first, and the breaks of the axis come last.
std::vector<TreeRule> tree_rules(const TreePlot& plot, std::size_t step);

}  // namespace joinscope
