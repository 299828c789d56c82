#include "core/api/search_tree.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "core/analysis/search/tree_growth.hpp"
#include "core/analysis/search/tree_spacing.hpp"

namespace joinscope {
namespace {

/// Under this share of the height, a wall could not be told from the threshold.
constexpr double kLeastDecisiveHeight = 0.2;

void add_distances(DistanceSpread& spread, const QueryRun& run, const SearchTree& tree) {
  const Trace& trace = run.trace();
  if (!trace.is_nearest() || !trace.matches.empty()) spread.add_decisive(trace.threshold);
  if (tree.beam_edge) spread.add_decisive(*tree.beam_edge);
  for (const TreeNode& node : tree.nodes) {
    spread.add(node.distance);
    // Other queries, and the query itself, may lie far nearer than any data.
    if (node.row.side != Side::kData || node.node == trace.roles.query_node(trace.query)) continue;
    if (node.missed || (node.found != kNever && node.dropped == kNever))
      spread.add_decisive(node.distance);
  }
  // The lower half of the walls, as one high one would else flatten all the others.
  std::vector<float> walls;
  for (const TreeWay& way : tree.ways) {
    if (way.blocker && tree.nodes[*way.blocker].row.side == Side::kData)
      walls.push_back(tree.nodes[*way.blocker].distance);
  }
  std::ranges::sort(walls);
  if (!walls.empty()) spread.add_decisive(walls[(walls.size() - 1) / 2]);
}

std::set<std::uint32_t> layers_walked(const SearchTree& tree) {
  std::set<std::uint32_t> layers;
  for (const TreeColumn& column : tree.columns) {
    if (column.part == TreePart::kHops) layers.insert(column.layer);
  }
  return layers;
}

}  // namespace

std::optional<std::uint32_t> SearchTree::find(NodeId node, std::size_t step) const {
  const auto known = places.find(node);
  if (known == places.end()) return std::nullopt;
  std::uint32_t found = known->second.front();
  for (const std::uint32_t place : known->second) {
    if (nodes[place].met <= step) found = place;
  }
  return found;
}

std::size_t SearchTree::rows_within(const QueryRun& run, double distance) const {
  const Trace& trace = run.trace();
  return static_cast<std::size_t>(std::ranges::count_if(places, [&](const auto& entry) {
    const TreeNode& node = nodes[entry.second.front()];
    return node.distance <= distance && node.row.side == Side::kData &&
           run.inputs.workload.offers(node.row.row) &&
           node.node != trace.roles.query_node(trace.query);
  }));
}

SearchTree search_tree(const QueryRun& run, std::span<const Miss> misses,
                       const std::optional<DistanceScale>& scale) {
  SearchTree tree = grow_tree(run, misses);
  DistanceSpread spread;
  add_distances(spread, run, tree);
  tree.scale = scale.value_or(spread.scale(kLeastDecisiveHeight));
  size_columns({&tree, 1});
  spread_nodes(tree);
  return tree;
}

std::array<SearchTree, 2> paired_trees(const std::array<const QueryRun*, 2>& runs,
                                       const std::array<std::span<const Miss>, 2>& misses) {
  std::array<SearchTree, 2> trees;
  DistanceSpread spread;
  for (std::size_t side = 0; side < 2; ++side) {
    trees.at(side) = grow_tree(*runs.at(side), misses.at(side));
    add_distances(spread, *runs.at(side), trees.at(side));
  }
  if (runs[0]->trace().config.walks() && layers_walked(trees[0]) == layers_walked(trees[1])) {
    std::vector<TreeColumn> both;
    std::ranges::set_union(trees[0].columns, trees[1].columns, std::back_inserter(both),
                           stands_before);
    for (SearchTree& tree : trees) adopt_columns(tree, both);
    size_columns(trees);
  } else {
    for (SearchTree& tree : trees) size_columns({&tree, 1});
  }
  for (SearchTree& tree : trees) {
    tree.scale = spread.scale(kLeastDecisiveHeight);
    spread_nodes(tree);
  }
  return trees;
}

}  // namespace joinscope
