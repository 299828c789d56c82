#include "core/graph/index.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/graph/builders.hpp"
#include "core/graph/connect.hpp"
#include "core/graph/copies.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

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

/// The edges that follow each node's `own_edges`, which are the builder's.
void note_last_edges(BuildLog& log, const Graph& graph, std::span<const std::size_t> own_edges) {
  log.renumber({});
  for (NodeId node = 0; node < graph.size(); ++node) {
    for (const NodeId next : graph.plain_edges(node).subspan(own_edges[node]))
      log.note(0, {BuildAct::kLink, BuildReason::kCopy, 0, node, next});
    for (const NodeId next : graph.added_edges(node))
      log.note(0, {BuildAct::kLink, BuildReason::kIsland, 0, node, next});
  }
}

}  // namespace

template <>
std::span<const Option<IndexOptions>> options_of<IndexOptions>() {
  static const std::vector<Option<IndexOptions>> table = [] {
    OptionInfo kind{"kind"};
    for (const IndexKind each : index_kinds()) kind.choices.push_back({name_of(each)});
    return std::vector<Option<IndexOptions>>{
        {&IndexOptions::kind, kind},
        {&IndexOptions::seed, {"seed", "--seed", "Seed", "Seeds the index builds", 0, 0x1p64}},
        {&IndexOptions::knn, {"knn", "", "", "", 1, 1e5}},
        {&IndexOptions::max_degree,
         {"max_degree", "--max-degree", "Degree (R)", "NSG: the most edges that a node chooses", 1,
          1e5}},
        {&IndexOptions::build_beam,
         {"build_beam", "--build-beam", "Beam (L)", "NSG: the beam of the searches that build it",
          1, 1e5}},
        {&IndexOptions::candidates, {"candidates", "", "", "", 1, 1e5}},
        {&IndexOptions::hnsw_links,
         {"hnsw_links", "--hnsw-m", "M", "HNSW: the edges that a node chooses", 2, 1e4}},
        {&IndexOptions::hnsw_beam,
         {"hnsw_beam", "--ef-construction", "efConstruction",
          "HNSW: the beam of the searches that build it", 1, 1e5}},
        {&IndexOptions::examples,
         {"examples", "--learn-sample", "Sample", "Learned: the most queries that it learns from",
          1, 1e7, 1000}}};
  }();
  return table;
}

IndexKind index_kind_named(std::string_view name) {
  return with_changes(IndexOptions(), {{"kind", std::string(name)}}).kind;
}

std::string build_settings(const IndexOptions& options) {
  const IndexKindInfo kind = about(options.kind);
  if (kind.builder == nullptr) return std::string(kind.name);
  return fmt::format("{} {} {}", kind.name, fmt::join(kind.builder->settings(options), " "),
                     options.seed);
}

IndexPtr imported_index(const VectorSetPtr& set, Graph graph) {
  if (graph.size() != set->rows())
    throw Error(fmt::format("the graph has {} nodes for {} vectors", graph.size(), set->rows()));
  return std::make_shared<const Index>(
      Index{Space({set}), std::move(graph), {.kind = IndexKind::kImported}});
}

Index build_index(const Space& space, const IndexOptions& options, const Progress& progress) {
  return build_observed(space, options, progress, nullptr);
}

Index build_observed(const Space& space, const IndexOptions& options, const Progress& progress,
                     BuildLog* log) {
  check_ranges(options);
  const IndexBuilder* builder = about(options.kind).builder;
  if (builder == nullptr) throw UsageError("an imported graph cannot be built");
  if (space.size() == 0) throw Error("an index needs at least one vector");
  const Stopwatch clock;
  progress.report("Preparing the index", 0);
  const Copies copies(space);
  const std::vector<NodeId> order =
      builder->order(space, copies.originals(), options.seed, progress);
  const Space ordered = space.renumbered(order);
  if (log != nullptr) log->renumber(order);
  Draft draft = builder->build(ordered, options, progress.part(0.02, 0.99), log);
  if (log != nullptr) log->begin_pass();
  connect_to_entry(ordered, draft.edges, draft.entry, progress.part(0.99, 1), log);

  EdgeLists edges(space.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    edges[order[i]] = renumbered(std::move(draft.edges[i]), order);
  }
  std::vector<std::size_t> own_edges;
  for (std::size_t i = 0; log != nullptr && i < edges.size(); ++i)
    own_edges.push_back(edges[i].size());
  copies.add_to(edges);
  Graph graph{Adjacency(edges), order[draft.entry], finish_layers(draft, order)};
  EdgeLists far(draft.far.empty() ? 0 : space.size());
  for (std::size_t i = 0; i < draft.far.size(); ++i)
    far[order[i]] = renumbered(std::move(draft.far[i]), order);
  if (!far.empty()) copies.share(far);
  graph = with_added_edges(std::move(graph), far);
  if (log != nullptr) note_last_edges(*log, graph, own_edges);
  return {space, std::move(graph), options, clock.seconds()};
}

}  // namespace joinscope
