#include "core/graph/update.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <unordered_map>

#include "core/graph/builders.hpp"
#include "core/graph/layer_editor.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// A graph in a form that can change. Level 0 is the base layer.
struct OpenGraph {
  std::vector<EdgeLists> edges;
  /// The nodes of each level, ascending.
  std::vector<std::vector<NodeId>> members;
  NodeId entry = 0;
  /// Of the base layer, or empty. They are kept apart, where no pruning drops them.
  EdgeLists added;
};

Space changed_space(const Space& space, const SetChange& change) {
  std::vector<VectorSetPtr> sets;
  for (const Space::Part& part : space.parts()) {
    sets.push_back(part.set == change.before ? change.after : part.set);
  }
  if (!change.before) sets.push_back(change.after);
  return Space(sets);
}

/// With room for `nodes`: those from `gap` on move up to make it.
OpenGraph open_graph(const Graph& graph, std::size_t nodes, NodeId gap) {
  const auto shift = static_cast<NodeId>(nodes - graph.size());
  const auto moved = [&](NodeId node) { return node < gap ? node : node + shift; };
  OpenGraph open{.entry = moved(graph.entry)};
  const auto add_level = [&](std::vector<NodeId> members, const Adjacency& lists) {
    EdgeLists& edges = open.edges.emplace_back(nodes);
    for (std::size_t i = 0; i < members.size(); ++i) {
      members[i] = moved(members[i]);
      std::ranges::transform(lists[i], std::back_inserter(edges[members[i]]), moved);
    }
    open.members.push_back(std::move(members));
  };
  std::vector<NodeId> all(graph.size());
  std::iota(all.begin(), all.end(), 0);
  add_level(std::move(all), graph.edges);
  for (const Layer& layer : graph.layers) add_level(layer.nodes, layer.edges);
  if (!graph.added.empty()) open.added.resize(nodes);
  for (NodeId node = 0; node < graph.added.size(); ++node) {
    std::vector<NodeId>& list = open.edges.front()[moved(node)];
    open.added[moved(node)].assign(list.end() - graph.added[node], list.end());
    list.resize(list.size() - graph.added[node]);
  }
  return open;
}

Graph close_graph(OpenGraph open) {
  Graph graph{.edges = Adjacency(open.edges.front()), .entry = open.entry};
  for (std::size_t level = 1; level < open.edges.size(); ++level) {
    std::vector<NodeId>& nodes = open.members[level];
    std::ranges::sort(nodes);
    EdgeLists lists;
    for (const NodeId node : nodes) lists.push_back(std::move(open.edges[level][node]));
    graph.layers.push_back({std::move(nodes), Adjacency(lists)});
  }
  return with_added_edges(std::move(graph), open.added);
}

/// An added edge to a node that goes passes to the nearest of that node's neighbours that stays.
void redirect_added(OpenGraph& open, const Space& space, const std::vector<bool>& gone) {
  std::unordered_map<NodeId, NodeId> heirs;
  const auto heir_of = [&](NodeId node) {
    const auto [known, fresh] = heirs.try_emplace(node);
    if (!fresh) return known->second;
    Neighbour heir{HUGE_VALF, kNoNode};
    for (const NodeId next : open.edges.front()[node]) {
      if (!gone[next]) heir = std::min(heir, {space.squared(node, next), next});
    }
    return known->second = heir.node;
  };
  for (NodeId node = 0; node < open.added.size(); ++node) {
    std::vector<NodeId>& list = open.added[node];
    if (gone[node]) list.clear();
    for (NodeId& target : list) target = gone[target] ? heir_of(target) : target;
    std::erase(list, kNoNode);
  }
}

/// A new node lies on the island of its nearest neighbour, and needs the same ways out.
void inherit_added(OpenGraph& open, std::span<const NodeId> nodes) {
  if (open.added.empty()) return;
  for (const NodeId node : nodes) {
    const std::vector<NodeId>& list = open.edges.front()[node];
    if (open.added[node].empty() && !list.empty()) open.added[node] = open.added[list.front()];
  }
}

std::vector<bool> excluded_nodes(const Space& space) {
  std::vector<bool> excluded(space.size());
  for (const Space::Part& part : space.parts()) {
    const RowMask& rows = part.set->excluded_rows();
    std::copy(rows.begin(), rows.end(), excluded.begin() + part.first);
  }
  return excluded;
}

/// Drops the levels that are left empty. A lost entry passes to the nearest node of the top level.
void drop_members(OpenGraph& open, const Space& space, const std::vector<bool>& gone) {
  const std::vector<bool> excluded = excluded_nodes(space);
  for (auto& members : open.members) {
    std::erase_if(members, [&](NodeId node) { return gone[node]; });
  }
  const auto is_excluded = [&](NodeId node) { return excluded[node]; };
  while (open.members.size() > 1 && std::ranges::all_of(open.members.back(), is_excluded)) {
    open.members.pop_back();
    open.edges.pop_back();
  }
  if (!gone[open.entry]) return;
  open.entry = std::ranges::min(open.members.back(), {}, [&](NodeId node) {
    return std::pair(is_excluded(node), space.squared(open.entry, node));
  });
}

LinkRules link_rules(const Index& index, std::size_t level) {
  const IndexBuilder* builder = about(index.options.kind).builder;
  // An imported graph goes on as the kind that it looks like.
  if (builder == nullptr) builder = index.graph.layers.empty() ? &kNsgBuilder : &kHnswBuilder;
  return builder->link_rules(index.options, level);
}

/// HNSW's rule: each level holds one in `hnsw_links` of the nodes of the level below.
std::size_t drawn_level(NodeId node, const IndexOptions& options) {
  const double odds = std::log(static_cast<double>(std::max<std::size_t>(options.hnsw_links, 2)));
  return static_cast<std::size_t>(-std::log(1 - Random(options.seed, node).uniform()) / odds);
}

LayerEditor::Start descent_to(std::size_t level, const OpenGraph& open, const Space& space) {
  return [level, &open, &space](NodeId node, BeamSearch& search) {
    NodeId stands = open.entry;
    for (std::size_t above = open.edges.size() - 1; above > level; --above) {
      stands = search.run(open.edges[above], space.row(node), {&stands, 1}, 1).front().node;
    }
    return stands;
  };
}

/// The groups of identical rows in the changed set that have gained or lost one, as ascending
/// nodes.
EdgeLists changed_copies(const SetChange& change, NodeId first) {
  const VectorSet& set = *change.after;
  const auto content = [&](RowId row) {
    return std::string_view(reinterpret_cast<const char*>(set.row(row)), set.row_bytes());
  };
  std::unordered_map<std::string_view, std::vector<NodeId>> kinds;
  for (const RowId row : change.added()) kinds.try_emplace(content(row));
  for (const RowId row : change.deleted()) kinds.try_emplace(content(row));
  for (RowId row = 0; row < set.rows(); ++row) {
    const auto kind = set.excluded(row) ? kinds.end() : kinds.find(content(row));
    if (kind != kinds.end()) kind->second.push_back(first + row);
  }
  EdgeLists groups;
  for (auto& kind : kinds) {
    if (kind.second.size() > 1) groups.push_back(std::move(kind.second));
  }
  return groups;
}

/// The new nodes that are the first of their kind, shuffled: a batch that arrives sorted would
/// link up as a chain.
std::vector<NodeId> nodes_to_insert(const SetChange& change, NodeId first, const EdgeLists& copies,
                                    std::uint64_t seed) {
  RowMask is_copy(change.after->rows());
  for (const auto& group : copies) {
    for (const NodeId node : std::span(group).subspan(1)) is_copy[node - first] = true;
  }
  std::vector<RowId> rows = change.added();
  std::erase_if(rows, [&](RowId row) { return is_copy[row]; });
  std::vector<NodeId> nodes = Random(seed).sample(rows.size(), rows.size());
  for (NodeId& place : nodes) place = first + rows[place];
  return nodes;
}

}  // namespace

Index update_index(const Index& index, const SetChange& change, const Progress& progress) {
  const IndexOptions& options = index.options;
  const Space space = changed_space(index.space, change);
  const NodeId first = space.first_of(change.after).value();
  OpenGraph open = open_graph(index.graph, space.size(), first + change.rows_before());

  std::vector<bool> gone(space.size());
  for (const RowId row : change.deleted()) gone[first + row] = true;
  drop_members(open, space, gone);
  redirect_added(open, space, gone);

  const EdgeLists none;
  std::vector<LayerEditor> editors;
  std::vector<std::vector<NodeId>> to_link;
  const double unlink_share = change.deleted().empty() ? 0 : 0.7;
  for (std::size_t level = 0; level < open.edges.size(); ++level) {
    editors.emplace_back(space, open.edges[level], level == 0 ? open.added : none,
                         link_rules(index, level), descent_to(level, open, space));
    to_link.push_back(editors.back().unlink(
        gone, level == 0 ? progress.part(0, unlink_share) : progress.silent()));
  }
  const EdgeLists copies = changed_copies(change, first);
  for (const NodeId node : nodes_to_insert(change, first, copies, options.seed)) {
    const std::size_t top = std::min(drawn_level(node, options), editors.size() - 1);
    for (std::size_t level = 0; level <= top; ++level) {
      to_link[level].push_back(node);
      open.members[level].push_back(node);
    }
  }
  // From the base up, so that a descent never ends on a node that has no edges below.
  for (std::size_t level = 0; level < editors.size(); ++level) {
    editors[level].link(to_link[level],
                        level == 0 ? progress.part(unlink_share, 1) : progress.silent());
  }
  inherit_added(open, to_link.front());
  for (const auto& group : copies) editors.front().join_in_cycle(group);
  editors.front().reconnect(open.entry, excluded_nodes(space), progress);
  return {space, close_graph(std::move(open)), options, index.build_seconds};
}

}  // namespace joinscope
