#include "core/join/model/query_tree.hpp"

#include <algorithm>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

/// Between two query rows. The entry stands as the row after the last.
struct TreeEdge {
  float squared;
  RowId low;
  RowId high;

  [[nodiscard]] bool lighter(const TreeEdge& other) const {
    if (squared != other.squared) return squared < other.squared;
    return low != other.low ? low < other.low : high < other.high;
  }
};

using EdgeRuns = std::vector<std::vector<TreeEdge>>;

/// Each edge is measured once, though most stand in the lists of both their ends.
EdgeRuns measure_tree_edges(const Workload& workload, const Index& index, const Index& data_index,
                            const Progress& progress) {
  constexpr std::size_t kRun = 256;
  const auto first = index.space.first_of(workload.queries);
  if (!first) throw Error("the index was not built over these queries");
  const auto rows = static_cast<RowId>(workload.queries->rows());
  EdgeRuns runs((rows + kRun - 1) / kRun);
  const auto measure = [&](std::size_t begin, std::size_t end, int) {
    std::vector<NodeId> others;
    std::vector<float> squares;
    std::vector<TreeEdge>& edges = runs[begin / kRun];
    for (auto row = static_cast<RowId>(begin); row < end; ++row) {
      if (!workload.asks(row)) continue;
      const NodeId node = *first + row;
      others.clear();
      for (const NodeId other : index.graph.edges[node]) {
        if (other - *first >= rows || other == node || !workload.asks(other - *first)) continue;
        const auto back = index.graph.edges[other];
        if (node < other || std::ranges::find(back, node) == back.end()) others.push_back(other);
      }
      squares.resize(others.size());
      const std::byte* query = workload.queries->row(row);
      index.space.squared(query, others, squares.data());
      for (std::size_t i = 0; i < others.size(); ++i) {
        const RowId other = others[i] - *first;
        edges.push_back({squares[i], std::min(row, other), std::max(row, other)});
      }
      edges.push_back({data_index.space.squared(query, data_index.graph.entry), row, rows});
    }
  };
  parallel_for(rows, kRun, measure, progress, "Ordering queries");
  return runs;
}

/// Boruvka's rounds: each component takes its lightest way out. Nothing needs sorting, and the
/// edges that are left shrink fast.
std::vector<TreeEdge> span_rows(EdgeRuns runs, std::size_t nodes, const Progress& progress) {
  std::vector<RowId> component(nodes);
  std::iota(component.begin(), component.end(), 0U);
  const auto root_of = [&](RowId row) {
    while (component[row] != row) row = component[row] = component[component[row]];
    return row;
  };
  constexpr TreeEdge kNoEdge{std::numeric_limits<float>::infinity(), kNoRow, kNoRow};
  std::vector<std::vector<TreeEdge>> lightest(thread_count());
  const auto scan = [&](std::size_t begin, std::size_t end, int worker) {
    for (std::vector<TreeEdge>& edges : std::span(runs).subspan(begin, end - begin)) {
      std::erase_if(edges, [&](const TreeEdge& edge) {
        if (component[edge.low] == component[edge.high]) return true;
        for (const RowId side : {component[edge.low], component[edge.high]}) {
          if (edge.lighter(lightest[worker][side])) lightest[worker][side] = edge;
        }
        return false;
      });
    }
  };
  std::vector<TreeEdge> tree;
  for (std::size_t before = nodes; tree.size() != before;) {
    before = tree.size();
    for (auto& edges : lightest) edges.assign(nodes, kNoEdge);
    parallel_for(runs.size(), 2, scan, progress);
    for (RowId row = 0; row < nodes; ++row) {
      TreeEdge edge = kNoEdge;
      for (const auto& edges : lightest) edge = edges[row].lighter(edge) ? edges[row] : edge;
      if (edge.low == kNoRow || root_of(edge.low) == root_of(edge.high)) continue;
      const RowId root = root_of(edge.high);
      component[root_of(edge.low)] = root;
      tree.push_back(edge);
    }
    for (RowId row = 0; row < nodes; ++row) component[row] = root_of(row);
  }
  return tree;
}

/// Peels leaves until only the entry is left: a leaf's one remaining neighbour is its parent, and
/// the exclusive or of a row's remaining neighbours names it.
std::vector<RowId> parents_towards(RowId entry, std::span<const TreeEdge> tree) {
  std::vector<RowId> degree(entry + 1);
  std::vector<RowId> parent(entry + 1);
  for (const TreeEdge& edge : tree) {
    ++degree[edge.low];
    ++degree[edge.high];
    parent[edge.low] ^= edge.high;
    parent[edge.high] ^= edge.low;
  }
  for (RowId row = 0; row < entry; ++row) {
    if (degree[row] == 0) parent[row] = entry;
  }
  for (RowId row = 0; row < entry; ++row) {
    for (RowId leaf = row; leaf != entry && degree[leaf] == 1; leaf = parent[leaf]) {
      degree[leaf] = 0;
      --degree[parent[leaf]];
      parent[parent[leaf]] ^= leaf;
    }
  }
  parent.pop_back();
  std::ranges::replace(parent, entry, kNoRow);
  return parent;
}

}  // namespace

QueryTree make_query_tree(const Workload& workload, std::vector<RowId> parent) {
  std::vector<RowId> waiting;
  for (auto row = static_cast<RowId>(parent.size()); row-- > 0;) {
    if (!workload.asks(row) || (parent[row] != kNoRow && !workload.asks(parent[row]))) {
      parent[row] = kNoRow;
    }
    if (parent[row] == kNoRow && workload.asks(row)) waiting.push_back(row);
  }
  Adjacency children = lists_holding(parent.size(), parent.size(), [&](std::size_t row) {
    return std::span(&parent[row], parent[row] == kNoRow ? 0 : 1);
  });
  QueryTree tree{std::move(parent), std::move(children)};
  while (!waiting.empty()) {
    tree.order.push_back(waiting.back());
    waiting.pop_back();
    const auto below = tree.children[tree.order.back()];
    waiting.insert(waiting.end(), below.rbegin(), below.rend());
  }
  return tree;
}

QueryTree order_queries(const Workload& workload, const Index& query_index, const Index& data_index,
                        const Progress& progress) {
  const Stopwatch clock;
  EdgeRuns runs = measure_tree_edges(workload, query_index, data_index, progress);
  std::uint64_t distances = 0;
  for (const auto& edges : runs) distances += edges.size();
  const auto entry = static_cast<RowId>(workload.queries->rows());
  QueryTree tree = make_query_tree(
      workload, parents_towards(entry, span_rows(std::move(runs), entry + 1, progress)));
  tree.distances = distances;
  tree.seconds = clock.seconds();
  return tree;
}

}  // namespace joinscope
