#include "core/graph/index.hpp"

#include <algorithm>

#include "core/graph/builders.hpp"
#include "core/graph/connect.hpp"
#include "core/graph/copies.hpp"
#include "core/graph/partition.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

void check_options(const IndexOptions& options) {
  if (options.kind == IndexKind::kImported) throw UsageError("an imported graph cannot be built");
  if (options.knn == 0 || options.max_degree == 0 || options.build_beam == 0 ||
      options.candidates == 0 || options.hnsw_links < 2 || options.hnsw_beam == 0) {
    throw UsageError("an index needs degrees and beams of at least 1, and HNSW two links");
  }
}

/// The builder's own numbering: near nodes together for NSG, a shuffle for HNSW.
std::vector<NodeId> building_order(const Space& space, std::vector<NodeId> nodes,
                                   const IndexOptions& options, const Progress& progress) {
  if (options.kind == IndexKind::kNsg) {
    return partition_nodes(space, std::move(nodes), 32, ~options.seed, progress).order;
  }
  std::vector<NodeId> shuffled = Random(options.seed).sample(nodes.size(), nodes.size());
  for (NodeId& place : shuffled) place = nodes[place];
  return shuffled;
}

Draft build_connected(const Space& space, const IndexOptions& options, const Progress& progress) {
  Draft draft = options.kind == IndexKind::kNsg ? build_nsg(space, options, progress)
                                                : build_hnsw(space, options, progress);
  connect_to_entry(space, draft.edges, draft.entry, progress);
  return draft;
}

std::vector<NodeId> renumbered(std::vector<NodeId> list, std::span<const NodeId> order) {
  for (NodeId& node : list) node = order[node];
  return list;
}

std::vector<Layer> finish_layers(Draft& draft, std::span<const NodeId> order) {
  std::vector<Layer> layers;
  for (auto& members : draft.layers) {
    for (auto& member : members) member.first = order[member.first];
    std::ranges::sort(members);
    Layer& layer = layers.emplace_back();
    EdgeLists lists;
    for (auto& [node, list] : members) {
      layer.nodes.push_back(node);
      lists.push_back(renumbered(std::move(list), order));
    }
    layer.edges = Adjacency(lists);
  }
  return layers;
}

}  // namespace

std::string_view name_of(IndexKind kind) {
  constexpr std::array kKindNames{"nsg", "hnsw", "imported"};
  return kKindNames.at(static_cast<std::size_t>(kind));
}

Index build_index(const Space& space, const IndexOptions& options, const Progress& progress) {
  check_options(options);
  if (space.size() == 0) throw Error("an index needs at least one vector");
  const Stopwatch clock;
  progress.report("Preparing the index", 0);
  const Copies copies(space);
  const std::vector<NodeId> order = building_order(space, copies.originals(), options, progress);
  Draft draft = build_connected(space.renumbered(order), options, progress.part(0.02, 1));

  EdgeLists edges(space.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    edges[order[i]] = renumbered(std::move(draft.edges[i]), order);
  }
  copies.add_to(edges);
  Graph graph{Adjacency(edges), order[draft.entry], finish_layers(draft, order)};
  return {space, std::move(graph), options.kind, clock.seconds()};
}

}  // namespace joinscope
