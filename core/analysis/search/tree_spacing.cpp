#include "core/analysis/search/tree_spacing.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <vector>

namespace joinscope {
namespace {

// Gaps are reckoned in the pixels of a plot of the usual size.
constexpr double kUsualWidth = 800;
constexpr double kUsualHeight = 420;
constexpr double kBoldGap = 11;
constexpr double kFaintGap = 5;
/// More bold nodes than this in one column are packed like the faint ones.
constexpr std::size_t kMostInSwarm = 300;

using NodesOfColumn = std::vector<TreeNode*>;

/// Each takes the free place that is nearest to the middle. Returns the widest offset.
double swarm(const NodesOfColumn& nodes, const DistanceScale& scale) {
  std::vector<std::pair<double, double>> taken;
  double widest = 0;
  for (TreeNode* node : nodes) {
    const double y = scale.position(node->distance) * kUsualHeight;
    const auto is_free = [&](double x) {
      return std::ranges::none_of(taken, [&](const auto& other) {
        return std::abs(other.second - y) < kBoldGap &&
               std::hypot(other.first - x, other.second - y) < kBoldGap;
      });
    };
    double x = 0;
    while (!is_free(x)) x = x > 0 ? -x : kBoldGap / 3 - x;
    taken.emplace_back(x, y);
    node->across = x;
    widest = std::max(widest, std::abs(x));
  }
  return widest;
}

/// Those at about one height stand side by side, so that the column's outline is a histogram.
double pack_in_rows(const NodesOfColumn& nodes, const DistanceScale& scale) {
  std::map<int, NodesOfColumn> rows;
  for (TreeNode* node : nodes)
    rows[static_cast<int>(scale.position(node->distance) * kUsualHeight / kFaintGap)].push_back(
        node);
  double widest = 0;
  for (const auto& [height, row] : rows) {
    const double half = kFaintGap * static_cast<double>(row.size() - 1) / 2;
    for (std::size_t i = 0; i < row.size(); ++i)
      row[i]->across = kFaintGap * static_cast<double>(i) - half;
    widest = std::max(widest, half);
  }
  return widest;
}

void fit_into(const TreeColumn& column, const NodesOfColumn& nodes, double widest) {
  const double room = 0.4 * (column.right - column.left);
  const double unit = std::min(1 / kUsualWidth, room / std::max(widest, 1.0));
  for (TreeNode* node : nodes)
    node->across = (column.left + column.right) / 2 + node->across * unit;
}

/// Scales the weights that `chosen` picks so that their sum is at most `most`.
void limit_weights(std::vector<double>& weights, double most, const auto& chosen) {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += chosen(i) ? weights[i] : 0;
  for (std::size_t i = 0; i < weights.size() && sum > most; ++i) {
    if (chosen(i)) weights[i] *= most / sum;
  }
}

}  // namespace

void size_columns(std::span<SearchTree> trees) {
  std::vector<TreeColumn> columns = trees.front().columns;
  std::vector<double> weights(columns.size(), 1);
  const auto is_hop = [&](std::size_t i) { return columns[i].part == TreePart::kHops; };
  std::size_t last_that_matters = 0;
  for (const SearchTree& tree : trees) {
    std::vector<double> bold(columns.size());
    for (const TreeNode& node : tree.nodes) bold[node.column] += node.matters() ? 1 : 0;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (!is_hop(i) || bold[i] == 0) continue;
      weights[i] = std::max(weights[i], 1 + std::min(bold[i] / 20, 1.0));
      last_that_matters = std::max(last_that_matters, i);
    }
  }
  const auto is_upper = [&](std::size_t i) { return columns[i].layer > 0; };
  const auto is_tail = [&](std::size_t i) {
    return is_hop(i) && !is_upper(i) && i > last_that_matters + 1;
  };
  const auto is_counted = [&](std::size_t i) { return columns[i].part < TreePart::kScan; };
  double main = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (is_upper(i) || (is_hop(i) && columns[i].number == 0)) weights[i] = 0.6;
    if (is_counted(i) && !is_upper(i) && !is_tail(i)) main += weights[i];
  }
  limit_weights(weights, std::max(main / 2, 2.5), is_tail);
  limit_weights(weights, std::max(main / 2, 2.5), is_upper);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!is_counted(i)) weights[i] = std::max(main / 3, 1.0);
  }
  const double total = std::reduce(weights.begin(), weights.end());
  double passed = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i].left = passed / total;
    passed += weights[i];
    columns[i].right = passed / total;
  }
  for (SearchTree& tree : trees) tree.columns = columns;
}

void spread_nodes(SearchTree& tree) {
  std::vector<NodesOfColumn> by_column(tree.columns.size());
  for (TreeNode& node : tree.nodes) by_column[node.column].push_back(&node);
  for (std::size_t i = 0; i < by_column.size(); ++i) {
    const TreeColumn& column = tree.columns[i];
    NodesOfColumn& faint = by_column[i];
    if (column.part == TreePart::kScan) {
      // A scan runs from left to right.
      const auto first = static_cast<double>(faint.empty() ? 0 : faint.front()->met);
      const auto last = static_cast<double>(faint.empty() ? 0 : faint.back()->met);
      for (TreeNode* node : faint) {
        const double share = (static_cast<double>(node->met) - first + 0.5) / (last - first + 1);
        node->across = std::lerp(column.left, column.right, 0.03 + 0.94 * share);
      }
      continue;
    }
    const auto rest = std::ranges::stable_partition(faint, std::not_fn(&TreeNode::matters));
    NodesOfColumn bold(rest.begin(), rest.end());
    faint.erase(rest.begin(), rest.end());
    // The nodes that lead on get the middle, so that the routes run straight.
    std::ranges::stable_sort(
        bold, {}, [](const TreeNode* node) { return node->missed || node->useful == node->found; });
    fit_into(column, faint, pack_in_rows(faint, tree.scale));
    fit_into(column, bold,
             bold.size() > kMostInSwarm ? pack_in_rows(bold, tree.scale) : swarm(bold, tree.scale));
  }
}

}  // namespace joinscope
