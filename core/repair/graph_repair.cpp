#include "core/repair/graph_repair.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "core/graph/layer_editor.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kLeastBuildBeam = 200;

/// As many as an exact search answers in some seconds.
std::size_t affordable_lessons(const VectorSet& rows) {
  const double each = static_cast<double>(rows.rows() * rows.dimension());
  return static_cast<std::size_t>(std::clamp(1e12 / each, 2e3, 2e4));
}

}  // namespace

GraphRepair::GraphRepair(IndexPart part, std::span<const RowId> kept, GraphRepairOptions options,
                         const Progress& progress)
    : part_(std::move(part)), kept_(kept), options_(std::move(options)) {
  find_copies();
  prepare_lessons(progress);
}

void GraphRepair::find_copies() {
  const VectorSetPtr& all = part_.parts.front().vectors;
  std::unordered_map<std::string_view, RowId> last_of_kind;
  next_copy_.assign(all->rows(), kNoRow);
  for (RowId row = 0; row < all->rows(); ++row) {
    const auto [last, is_new] = last_of_kind.try_emplace(
        {reinterpret_cast<const char*>(all->row(row)), all->row_bytes()}, row);
    if (is_new) {
      originals_.push_back(row);
    } else {
      next_copy_[std::exchange(last->second, row)] = row;
    }
  }
  rows_ = copies() == 0 ? all : share(all->gather(originals_));
}

void GraphRepair::prepare_lessons(const Progress& progress) {
  if (options_.width == 0) return;
  std::vector<RowId> teachers;
  for (NodeId node = 0; node < originals_.size(); ++node) {
    if (!std::ranges::binary_search(options_.held_out, originals_[node])) teachers.push_back(node);
  }
  const std::size_t most = std::min(affordable_lessons(*rows_), 2 * rows_->rows());
  const std::size_t depth = std::max(options_.k, options_.depth);
  const auto teach = [&](VectorSet queries, double begin, double end) {
    lessons_.push_back(lessons_of(share(std::move(queries)), rows_, options_.metric, depth,
                                  progress.part(begin, end)));
  };
  if (const VectorSetPtr& examples = options_.examples) {
    examples_ = examples->rows();
    teach(*examples, 0, 0.2);
    if (examples_ < most)
      teach(queries_like(*examples, *rows_, most - examples_, options_.seed), 0.2, 1);
  } else if (!teachers.empty()) {
    examples_ = std::min(most, teachers.size());
    teach(rows_->gather(sample_rows(teachers, examples_, options_.seed)), 0, 1);
  }
  // Under the inner product, a short row need not find itself.
  if (!options_.metric->is_true && !has_unit_rows(*rows_)) return;
  Lessons& own = lessons_.emplace_back(Lessons{rows_, std::move(teachers)});
  for (const NodeId node : own.rows) own.rankings.push_back({node});
}

double GraphRepair::share_to_unlink() const {
  if (!part_.graph) return 1;
  return 1 -
         static_cast<double>(originals_.size()) / static_cast<double>(part_.graph->graph.size());
}

Graph GraphRepair::mended(const Progress& progress) const {
  const Index& old = *part_.graph;
  if (originals_.size() == old.graph.size()) return old.graph;
  std::vector<RowId> staying;
  std::vector<bool> gone(old.graph.size(), true);
  for (const RowId row : originals_) gone[staying.emplace_back(kept_[row])] = false;
  const LinkRules rules{kLeastBuildBeam, kLeastBuildBeam,
                        std::max<std::size_t>(part_.base_slots / 2, 1), part_.base_slots};
  const EdgeLists none;
  EdgeLists edges = old.graph.edges.to_lists();
  const Space old_space = old.space.under(options_.metric);
  const std::vector<NodeId> stranded =
      LayerEditor(old_space, edges, none, rules, {}).unlink(gone, progress.part(0, 0.5));
  SlottedGraph graph =
      opened(renumbered(Graph{Adjacency(edges), old.graph.entry, old.graph.layers}, staying),
             part_.base_slots);

  // The edges into a pile may all have led to its other rows.
  std::vector<NodeId> lonely;
  for (NodeId node = 0; node < staying.size(); ++node) {
    if (next_copy_[originals_[node]] != kNoRow ||
        std::ranges::binary_search(stranded, staying[node]))
      lonely.push_back(node);
  }
  const Space measured = space();
  fit_to_slots(measured, graph);
  connect_all(measured, graph, progress);
  const auto start = [&](NodeId node, BeamSearch& /*search*/) {
    return graph.descend(measured, measured.row(node));
  };
  LayerEditor(measured, graph.edges, none, rules, start).link(lonely, progress.part(0.5, 1));
  return {Adjacency(graph.edges), graph.entry, std::move(graph.layers)};
}

Graph GraphRepair::rebuilt(std::size_t factor, const Progress& progress) const {
  const IndexOptions options{
      .kind = part_.kind == IndexPart::Kind::kNsg ? IndexKind::kNsg : IndexKind::kHnsw,
      .seed = options_.seed,
      .max_degree = factor * part_.base_slots,
      .hnsw_links = std::max<std::size_t>(factor * part_.upper_slots, 2),
      .hnsw_beam =
          std::clamp<std::size_t>(part_.build_beam, part_.graph ? kLeastBuildBeam : 1, 2000)};
  return build_index(Space({rows_}), options, progress).graph;
}

SlottedGraph GraphRepair::opened(const Graph& base, std::size_t slots) const {
  SlottedGraph graph{base.edges.to_lists(), base.entry, base.layers};
  if (!graph.layers.empty() && !std::ranges::binary_search(graph.layers.back().nodes, graph.entry))
    graph.entry = graph.layers.back().nodes.front();
  // One slot is kept for the edge to its copies.
  for (const RowId row : originals_)
    graph.slots.push_back(slots - (next_copy_[row] == kNoRow ? 0 : 1));
  return graph;
}

Graph GraphRepair::with_copies(SlottedGraph graph) const {
  const auto as_rows = [&](std::span<const NodeId> nodes) {
    std::vector<NodeId> rows(nodes.size());
    std::ranges::transform(nodes, rows.begin(), [&](NodeId node) { return originals_[node]; });
    return rows;
  };
  EdgeLists edges(part_.rows);
  for (NodeId node = 0; node < originals_.size(); ++node) {
    const RowId first = originals_[node];
    edges[first] = as_rows(graph.edges[node]);
    // A chain, so that a search takes in only as many as are among its nearest.
    for (RowId row = first; next_copy_[row] != kNoRow; row = next_copy_[row]) {
      edges[row].push_back(next_copy_[row]);
      edges[next_copy_[row]].push_back(first);
    }
  }
  for (Layer& layer : graph.layers) {
    EdgeLists lists = layer.edges.to_lists();
    for (std::vector<NodeId>& list : lists) list = as_rows(list);
    layer = {as_rows(layer.nodes), Adjacency(lists)};
  }
  return {Adjacency(edges), originals_[graph.entry], std::move(graph.layers)};
}

GraphRepair::Finished GraphRepair::finish(const Graph& base, std::size_t factor, bool learns,
                                          const Progress& progress) const {
  Finished finished{part_};
  IndexPart& part = finished.part;
  part.base_slots *= factor;
  part.upper_slots *= factor;
  part.rows_by_place.clear();
  const Space measured = space();
  SlottedGraph graph = opened(base, part.base_slots);
  fit_to_slots(measured, graph);
  connect_all(measured, graph, progress);
  // The first k of all queries come first, as the slots may run out.
  std::vector<std::pair<const Lessons*, std::size_t>> passes;
  passes.reserve(2 * lessons_.size());
  for (const Lessons& lessons : lessons_) passes.emplace_back(&lessons, options_.k);
  for (const Lessons& lessons : lessons_) {
    if (options_.depth > options_.k && lessons.queries != rows_)
      passes.emplace_back(&lessons, options_.depth);
  }
  if (!learns) passes.clear();
  const double share = 1 / static_cast<double>(std::max<std::size_t>(passes.size(), 1));
  for (double done = 0; const auto& [lessons, depth] : passes) {
    finished.learned_edges += learn_edges(measured, graph, *lessons, options_.width, depth,
                                          progress.part(done, done + share));
    done += share;
  }
  part.graph = imported_index(part.parts.front().vectors, with_copies(std::move(graph)));
  return finished;
}

}  // namespace joinscope
