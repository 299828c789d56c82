#include "core/io/indexes/saved_index.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

template <class List>
List reordered(const List& list, std::span<const RowId> order) {
  List result(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) result[i] = list[order[i]];
  return result;
}

}  // namespace

void AdjacencyBuilder::add(std::span<const NodeId> links) {
  sorted_.assign(links.begin(), links.end());
  std::ranges::sort(sorted_);
  if (std::ranges::adjacent_find(sorted_) == sorted_.end()) {
    targets_.insert(targets_.end(), links.begin(), links.end());
  } else {
    std::unordered_set<NodeId> seen;
    std::ranges::copy_if(links, std::back_inserter(targets_),
                         [&](NodeId link) { return seen.insert(link).second; });
  }
  offsets_.push_back(targets_.size());
}

void LayersBuilder::add(NodeId node, std::size_t level, std::span<const NodeId> links) {
  if (level > 64) throw Error(fmt::format("it is damaged: node {} has over 64 layers", node));
  if (level > nodes_.size()) {
    nodes_.resize(level);
    edges_.resize(level);
  }
  nodes_[level - 1].push_back(node);
  edges_[level - 1].add(links);
}

std::vector<Layer> LayersBuilder::finish() {
  std::vector<Layer> layers;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    layers.push_back({std::move(nodes_[i]), edges_[i].finish()});
  }
  return layers;
}

std::vector<RowId> order_of_ids(std::span<const std::int64_t> ids) {
  if (std::ranges::is_sorted(ids)) return {};
  std::vector<RowId> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](RowId row) { return ids[row]; });
  return order;
}

Graph renumbered(const Graph& graph, std::span<const RowId> order) {
  std::vector<NodeId> new_number(order.size());
  for (NodeId node = 0; node < order.size(); ++node) new_number[order[node]] = node;
  std::vector<NodeId> links;
  const auto add = [&](AdjacencyBuilder& edges, std::span<const NodeId> old_links) {
    links.clear();
    for (const NodeId link : old_links) links.push_back(new_number[link]);
    edges.add(links);
  };
  AdjacencyBuilder base;
  for (const NodeId old : order) add(base, graph.edges[old]);
  Graph result{base.finish(), new_number[graph.entry]};
  for (const Layer& layer : graph.layers) {
    std::vector<NodeId> nodes;
    nodes.reserve(layer.nodes.size());
    for (const NodeId old : layer.nodes) nodes.push_back(new_number[old]);
    std::ranges::sort(nodes);
    AdjacencyBuilder edges;
    for (const NodeId node : nodes) add(edges, layer.neighbours(order[node]));
    result.layers.push_back({std::move(nodes), edges.finish()});
  }
  return result;
}

Contents finish_saved_index(MatrixBuilder& matrix, SetInfo info, std::optional<Graph> graph) {
  const auto check_count = [&](std::size_t count, std::string_view what) {
    if (count == matrix.rows()) return;
    throw Error(
        fmt::format("it is damaged: it has {} {} for {} vectors", count, what, matrix.rows()));
  };
  if (graph) check_count(graph->size(), "nodes");
  if (!info.ids.empty()) check_count(info.ids.size(), "ids");
  if (matrix.rows() == 0) graph.reset();
  if (graph) graph->check();

  const std::vector<RowId> order = order_of_ids(info.ids);
  if (!order.empty()) {
    info.ids = reordered(info.ids, order);
    info.excluded = reordered(info.excluded, order);
    if (graph) graph = renumbered(*graph, order);
  }
  std::int64_t row = 0;
  if (std::ranges::all_of(info.ids, [&](std::int64_t id) { return id == row++; })) info.ids = {};
  if (std::ranges::count(info.excluded, true) == 0) info.excluded = {};
  return {matrix.finish(std::move(info), order), std::move(graph)};
}

bool has_unit_rows(const VectorSet& set) {
  std::vector<float> values(set.dimension());
  for (std::size_t row = 0; row < set.rows(); ++row) {
    set.copy_row(row, values);
    const double squared = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    if (squared != 0 && std::abs(squared - 1) > 0.01) return false;
  }
  return true;
}

}  // namespace joinscope
