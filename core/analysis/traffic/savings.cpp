#include <algorithm>
#include <ranges>

#include "core/analysis/planner/checked_join.hpp"
#include "core/api/traffic.hpp"

namespace joinscope {
namespace {

/// Where each query row lies in the icicle.
struct TreePlaces {
  explicit TreePlaces(const QueryTree& tree)
      : depth(tree.parent.size()), first_leaf(depth.size()), leaves(depth.size()) {
    for (const RowId query : tree.order) {
      if (tree.parent[query] != kNoRow) depth[query] = depth[tree.parent[query]] + 1;
      height = std::max(height, depth[query] + 1);
      first_leaf[query] = width;
      if (tree.children[query].empty()) width += leaves[query] = 1;
    }
    for (const RowId query : std::views::reverse(tree.order)) {
      if (tree.parent[query] != kNoRow) leaves[tree.parent[query]] += leaves[query];
    }
  }

  std::vector<std::size_t> depth;
  std::vector<std::size_t> first_leaf;
  std::vector<std::size_t> leaves;
  std::size_t width = 0;
  std::size_t height = 0;
};

}  // namespace

Savings savings_of(const Project& project, const JoinSpec& spec, const std::vector<QueryWork>& work,
                   const Progress& progress) {
  auto [inputs, cold] = as_joined(project, spec, progress);
  Savings savings{std::move(inputs.tree), std::vector<std::int64_t>(work.size())};
  cold.walk().sharing = Sharing::kNone;
  const std::vector<QueryWork> alone = run_join(inputs, cold, spec.asked(), {}, progress).work;
  for (RowId query = 0; query < work.size(); ++query) {
    savings.by_query[query] = static_cast<std::int64_t>(alone[query].distances()) -
                              static_cast<std::int64_t>(work[query].distances());
    savings.total += savings.by_query[query];
  }
  return savings;
}

std::vector<IcicleBox> icicle_of(const Savings& savings, std::size_t columns, std::size_t levels) {
  const TreePlaces places(*savings.tree);
  columns = std::min(columns, places.width);
  levels = std::min(levels, places.height);
  // Until the boxes are made, `mean_saved` holds a sum.
  std::vector<IcicleBox> grid(columns * levels);
  for (const RowId query : savings.tree->order) {
    const std::size_t level = places.depth[query] * levels / places.height;
    const std::size_t first = places.first_leaf[query];
    const std::size_t last = first + places.leaves[query] - 1;
    for (std::size_t column = first * columns / places.width;
         column <= last * columns / places.width; ++column) {
      IcicleBox& cell = grid[level * columns + column];
      if (cell.queries++ == 0) cell.first_query = query;
      cell.mean_saved += static_cast<double>(savings.by_query[query]);
    }
  }

  const auto scaled = [](std::size_t step, std::size_t steps, std::size_t whole) {
    return static_cast<double>(step * whole) / static_cast<double>(steps);
  };
  std::vector<IcicleBox> boxes;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const IcicleBox& cell = grid[i];
    const std::size_t column = i % columns;
    if (cell.queries == 0) continue;
    const double right = scaled(column + 1, columns, places.width);
    if (column > 0 && grid[i - 1].first_query == cell.first_query &&
        grid[i - 1].queries == cell.queries && grid[i - 1].mean_saved == cell.mean_saved) {
      boxes.back().right = right;
      continue;
    }
    boxes.push_back({scaled(column, columns, places.width), right,
                     scaled(i / columns, levels, places.height),
                     scaled(i / columns + 1, levels, places.height), cell.first_query, cell.queries,
                     cell.mean_saved / static_cast<double>(cell.queries)});
  }
  return boxes;
}

}  // namespace joinscope
