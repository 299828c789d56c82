#include "core/io/indexes/saved_index.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {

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

std::span<const NodeId> counted_links(std::span<const NodeId> list, std::size_t degree,
                                      std::size_t node) {
  if (degree >= list.size()) {
    throw Error(fmt::format("it is damaged: node {} has {} links in {} slots", node, degree,
                            list.size() - 1));
  }
  return list.subspan(1, degree);
}

void number_unlabelled_rows(SetInfo& info) {
  std::int64_t spare = 0;
  for (std::size_t row = info.ids.size(); row-- > 0;) {
    if (info.status[row] != RowStatus::kLive) {
      info.ids[row] = --spare;
    } else if (info.ids[row] < 0) {
      info.unsigned_ids = true;
    }
  }
}

void note_approximation(std::string_view how, FileFacts& facts) {
  facts.approximate = true;
  facts.warnings.push_back(
      fmt::format("its vectors are stored {}, so they are approximations of those that were put "
                  "in, and so are all distances",
                  how));
}

std::vector<RowId> order_of_ids(const SetInfo& info) {
  const auto key = [&](std::int64_t id) { return id_order(info, id); };
  if (std::ranges::is_sorted(info.ids, {}, key)) return {};
  std::vector<RowId> order(info.ids.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](RowId row) { return key(info.ids[row]); });
  return order;
}

Graph renumbered(const Graph& graph, std::span<const RowId> order) {
  std::vector<NodeId> new_number(graph.size(), kNoNode);
  for (NodeId node = 0; node < order.size(); ++node) new_number[order[node]] = node;
  const auto staying = [&](std::span<const NodeId> old_nodes, std::vector<NodeId>& nodes) {
    nodes.clear();
    for (const NodeId old : old_nodes) {
      if (new_number[old] != kNoNode) nodes.push_back(new_number[old]);
    }
    return std::span(nodes);
  };
  std::vector<NodeId> links;
  AdjacencyBuilder base;
  base.reserve(graph.edges.edge_count());
  for (const NodeId old : order) base.add(staying(graph.edges[old], links));
  Graph result{base.finish(), new_number[graph.entry]};
  for (const Layer& layer : graph.layers) {
    std::vector<NodeId> nodes;
    std::ranges::sort(staying(layer.nodes, nodes));
    if (nodes.empty()) break;
    AdjacencyBuilder edges;
    for (const NodeId node : nodes) edges.add(staying(layer.neighbours(order[node]), links));
    result.layers.push_back({std::move(nodes), edges.finish()});
  }
  if (result.entry == kNoNode)
    result.entry = result.layers.empty() ? 0 : result.layers.back().nodes[0];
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

  const std::vector<RowId> order = order_of_ids(info);
  if (!order.empty()) {
    SavedSearch saved = info.saved;
    for (std::size_t i = 0; i < saved.cells.size(); ++i)
      saved.cells[i] = info.saved.cells[order[i]];
    info = info.select(order);
    info.saved = std::move(saved);
    if (graph) graph = renumbered(*graph, order);
  }
  std::int64_t row = 0;
  if (std::ranges::all_of(info.ids, [&](std::int64_t id) { return id == row++; })) info.ids = {};
  return {{matrix.finish(order), std::move(info)}, std::move(graph)};
}

bool has_unit_rows(const VectorSet& set, double slack) {
  std::vector<float> room;
  for (std::size_t row = 0; row < set.rows(); ++row) {
    const std::span<const float> values = set.block(row, 1, room);
    const double squared = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    if (squared != 0 && std::abs(squared - 1) > slack) return false;
  }
  return true;
}

}  // namespace joinscope
