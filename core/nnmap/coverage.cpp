#include "core/nnmap/coverage.hpp"

#include <algorithm>
#include <cmath>

namespace joinscope {

std::size_t covered_count(std::size_t queries, double coverage) {
  const bool valid = coverage > 0 && coverage <= 1;
  if (!valid) throw UsageError("a coverage is above 0 and at most 1");
  const auto count = std::llround(coverage * static_cast<double>(queries));
  return std::min(queries, std::max<std::size_t>(1, count));
}

std::vector<RowId> choose_covered(const QueryTree& tree, double coverage) {
  std::vector<RowId> covered(covered_count(tree.order.size(), coverage));
  for (std::size_t i = 0; i < covered.size(); ++i) {
    covered[i] = tree.order[i * tree.order.size() / covered.size()];
  }
  return covered;
}

QueryTree anchor_tree(const Workload& workload, const QueryTree& tree, const RowMask& anchors) {
  std::vector<RowId> parent = tree.parent;
  RowMask reached(parent.size());
  std::vector<RowId> frontier;
  const auto reach = [&](RowId query, RowId from) {
    if (query == kNoRow || reached[query]) return;
    reached[query] = true;
    parent[query] = from;
    frontier.push_back(query);
  };
  for (const RowId query : tree.order) {
    if (anchors[query]) reach(query, kNoRow);
  }
  // Breadth first from all anchors at once. A subtree without one keeps its parents.
  for (std::size_t next = 0; next < frontier.size();) {
    const RowId query = frontier[next++];
    reach(tree.parent[query], query);
    for (const RowId child : tree.children[query]) reach(child, query);
  }
  return make_query_tree(workload, std::move(parent));
}

RowMask covered_queries(const NnMap& map) {
  RowMask covered(map.ood.size());
  for (RowId query = 0; query < covered.size(); ++query) covered[query] = map.covers(query);
  return covered;
}

void inherit_scores(const QueryTree& anchored, NnMap& map) {
  for (const RowId query : anchored.order) {
    const RowId parent = anchored.parent[query];
    if (parent != kNoRow) map.ood[query] = map.ood[parent];
  }
}

}  // namespace joinscope
