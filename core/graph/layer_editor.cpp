#include "core/graph/layer_editor.hpp"

#include <algorithm>

#include "core/graph/both_lists.hpp"
#include "core/graph/prune.hpp"
#include "core/graph/reach.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

/// The nodes of a batch search the graph as it was before them, and are measured against each
/// other.
constexpr std::size_t kLinkBatch = 128;

/// How many of a new node's nearest are asked whether they want an edge to it.
constexpr std::size_t kAsked = 32;

bool add_if_missing(std::vector<NodeId>& list, NodeId node) {
  if (std::ranges::find(list, node) != list.end()) return false;
  list.push_back(node);
  return true;
}

template <class T>
void sort_distinct(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

LayerEditor::LayerEditor(const Space& space, EdgeLists& edges, const EdgeLists& added,
                         const LinkRules& rules, Start start)
    : space_(&space),
      edges_(&edges),
      added_(&added),
      rules_(rules),
      start_(std::move(start)),
      searches_(thread_count(), BeamSearch(space)) {}

std::vector<Neighbour> LayerEditor::measured(NodeId node, std::vector<NodeId> others) const {
  std::erase(others, node);
  sort_distinct(others);
  std::vector<float> squares(others.size());
  space_->squared(space_->row(node), others, squares.data());
  std::vector<Neighbour> nearest(others.size());
  for (std::size_t i = 0; i < others.size(); ++i) nearest[i] = {squares[i], others[i]};
  return nearest;
}

std::vector<Neighbour> LayerEditor::bypassing(NodeId node, const std::vector<bool>& gone) const {
  std::vector<NodeId> around = (*edges_)[node];
  for (const NodeId next : (*edges_)[node]) {
    if (gone[next]) around.insert(around.end(), (*edges_)[next].begin(), (*edges_)[next].end());
  }
  std::erase_if(around, [&](NodeId other) { return gone[other]; });
  return prune(*space_, measured(node, std::move(around)), rules_.chosen_degree);
}

std::vector<NodeId> LayerEditor::unlink(const std::vector<bool>& gone, const Progress& progress) {
  EdgeLists& edges = *edges_;
  std::vector<NodeId> affected;
  std::vector<NodeId> stranded;
  for (NodeId node = 0; node < edges.size(); ++node) {
    if (gone[node]) continue;
    const std::size_t lost = std::ranges::count_if(edges[node], [&](NodeId n) { return gone[n]; });
    if (lost > 0) affected.push_back(node);
    if (2 * lost > edges[node].size()) stranded.push_back(node);
  }
  Choices chosen(affected.size());
  const auto mend = [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (std::size_t i = begin; i < end; ++i) chosen[i] = bypassing(affected[i], gone);
  };
  parallel_for(affected.size(), 64, mend, progress, "Taking rows out of the index");
  // The surviving edges all stay: pruning them again would drop the reverse edges that BFS lives
  // on.
  for (NodeId node = 0; node < edges.size(); ++node) {
    std::erase_if(edges[node], [&](NodeId next) { return gone[node] || gone[next]; });
  }
  add_both_ways(affected, chosen);
  return stranded;
}

std::vector<Neighbour> LayerEditor::choose_edges(NodeId node, std::span<const NodeId> batch,
                                                 BeamSearch& search) const {
  const NodeId start = start_(node, search);
  search.run(BothLists{*edges_, *added_}, space_->row(node), {&start, 1}, rules_.beam);
  std::vector<Neighbour> candidates = measured(node, {batch.begin(), batch.end()});
  for (const Neighbour& seen : search.seen()) {
    if (seen.node != node) candidates.push_back(seen);
  }
  sort_distinct(candidates);
  // Pruning spares all the node's copies, and they would use up its edges: one of each set will do.
  const auto same_copy = [&](const Neighbour& a, const Neighbour& b) {
    return b.squared == 0 && &space_->part_of(a.node) == &space_->part_of(b.node);
  };
  candidates.erase(std::unique(candidates.begin(), candidates.end(), same_copy), candidates.end());
  candidates.resize(std::min(candidates.size(), rules_.candidates));
  std::vector<Neighbour> chosen = prune(*space_, candidates, rules_.chosen_degree);
  // In a build, the near nodes would have had their own choice as well.
  for (const Neighbour& near : std::span(candidates).first(std::min(candidates.size(), kAsked))) {
    if (chosen.size() == rules_.max_degree) break;
    if (std::ranges::count(chosen, near) == 0 && would_choose(near, node)) chosen.push_back(near);
  }
  return chosen;
}

/// Whether no edge of `chooser` shadows `node`. One without edges is new, and chooses for itself.
bool LayerEditor::would_choose(Neighbour chooser, NodeId node) const {
  const std::vector<NodeId>& list = (*edges_)[chooser.node];
  return !list.empty() && std::ranges::none_of(list, [&](NodeId other) {
    return space_->squared(node, other) < chooser.squared &&
           space_->squared(chooser.node, other) < chooser.squared;
  });
}

void LayerEditor::keep_to_degree(NodeId node) {
  std::vector<NodeId>& list = (*edges_)[node];
  const std::vector<Neighbour> kept = prune(*space_, measured(node, list), rules_.max_degree);
  list.resize(kept.size());
  std::ranges::transform(kept, list.begin(), &Neighbour::node);
}

void LayerEditor::link_batch(std::span<const NodeId> batch, const Progress& progress) {
  Choices chosen(batch.size());
  const auto choose = [&](std::size_t begin, std::size_t end, int worker) {
    for (std::size_t i = begin; i < end; ++i) {
      chosen[i] = choose_edges(batch[i], batch, searches_[worker]);
    }
  };
  parallel_for(batch.size(), 4, choose, progress);
  add_both_ways(batch, chosen);
}

void LayerEditor::add_both_ways(std::span<const NodeId> nodes, const Choices& chosen) {
  std::vector<NodeId> crowded;
  const auto add_edge = [&](NodeId from, NodeId to) {
    std::vector<NodeId>& list = (*edges_)[from];
    if (add_if_missing(list, to) && list.size() > rules_.max_degree) crowded.push_back(from);
  };
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (const Neighbour& next : chosen[i]) {
      add_edge(nodes[i], next.node);
      add_edge(next.node, nodes[i]);
    }
  }
  sort_distinct(crowded);
  parallel_for(crowded.size(), 16, [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (std::size_t i = begin; i < end; ++i) keep_to_degree(crowded[i]);
  });
}

void LayerEditor::link(std::span<const NodeId> nodes, const Progress& progress) {
  for (std::size_t done = 0; done < nodes.size(); done += kLinkBatch) {
    progress.report("Linking rows into the index",
                    static_cast<double>(done) / static_cast<double>(nodes.size()));
    link_batch(nodes.subspan(done, std::min(kLinkBatch, nodes.size() - done)), progress);
  }
}

void LayerEditor::join_in_cycle(std::span<const NodeId> copies) {
  EdgeLists& edges = *edges_;
  const std::vector<NodeId> shared = edges[copies.front()];
  for (std::size_t i = 1; i < copies.size(); ++i) {
    if (edges[copies[i]].empty()) edges[copies[i]] = shared;
    std::erase(edges[copies[i]], copies[i]);
    add_if_missing(edges[copies[i]], copies.front());
    add_if_missing(edges[copies[i - 1]], copies[i]);
  }
}

void LayerEditor::reconnect(NodeId entry, const std::vector<bool>& unused,
                            const Progress& progress) {
  EdgeLists& edges = *edges_;
  std::vector<bool> reached(edges.size());
  mark_reached(edges, entry, reached);
  for (NodeId node = 0; node < edges.size(); ++node) {
    if (reached[node] || unused[node]) continue;
    progress.check();
    const auto found = searches_.front().run(edges, space_->row(node), {&entry, 1}, rules_.beam);
    edges[found.front().node].push_back(node);
    mark_reached(edges, node, reached);
  }
}

}  // namespace joinscope
