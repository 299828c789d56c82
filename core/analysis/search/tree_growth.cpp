#include "core/analysis/search/tree_growth.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "core/analysis/explain/top_k_misses.hpp"
#include "core/api/finds.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/query_lens.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostScannedRows = 12'000;

bool is_scanned(const TraceEvent& event) {
  return event.kind == EventKind::kDistance && event.from == kNoNode && event.phase != Phase::kSeed;
}

class TreeGrower {
 public:
  explicit TreeGrower(const QueryRun& run)
      : run_(run), trace_(run.trace()), lens_(run.inputs, trace_.query, trace_.threshold) {
    const auto scanned = static_cast<std::size_t>(std::ranges::count_if(trace_.events, is_scanned));
    tree_.one_in = std::max<std::size_t>((scanned + kMostScannedRows - 1) / kMostScannedRows, 1);
    const auto descent = std::ranges::find(trace_.events, Phase::kDescent, &TraceEvent::phase);
    if (descent != trace_.events.end()) layer_ = descent->count;
    if (trace_.config.probes()) {
      const auto cells = run.inputs.cells->ranked_cells(run.inputs.workload, trace_.query);
      for (std::uint32_t rank = 0; rank < cells.size(); ++rank) cell_ranks_[cells[rank]] = rank + 1;
    }
  }

  SearchTree grow(std::span<const Miss> misses) {
    for (std::size_t step = 0; step < trace_.events.size(); ++step) replay(step);
    mark_useful();
    for (const Miss& miss : misses) add_way(miss);
    for (const Match& match : run_.found_by_partner) {
      const std::uint32_t place =
          add(trace_.roles.data_node(match.row), match.distance, {.part = TreePart::kByPartner});
      tree_.nodes[place].met = tree_.nodes[place].found = last_step();
    }
    if (trace_.is_nearest() && trace_.config.walks())
      tree_.beam_edge = full_beam_edge(run_.inputs, trace_);
    std::vector<TreeColumn> ordered = tree_.columns;
    std::ranges::sort(ordered, stands_before);
    adopt_columns(tree_, std::move(ordered));
    return std::move(tree_);
  }

 private:
  [[nodiscard]] std::size_t last_step() const {
    return std::max<std::size_t>(trace_.events.size(), 1) - 1;
  }

  std::uint32_t add(NodeId node, float distance, const TreeColumn& column,
                    std::optional<std::uint32_t> parent = {}) {
    const auto [known, fresh] = columns_.emplace(
        std::tuple(column.part, column.layer, column.number), tree_.columns.size());
    if (fresh) tree_.columns.push_back(column);
    const auto place = static_cast<std::uint32_t>(tree_.nodes.size());
    tree_.nodes.push_back(
        {.node = node,
         .row = trace_.roles.locate(node),
         .distance = distance == kNoDistance ? lens_.measure(node).distance : distance,
         .parent = parent,
         .column = known->second});
    tree_.places[node].push_back(place);
    return place;
  }

  std::uint32_t add_child(NodeId node, float distance, std::uint32_t parent) {
    const std::uint32_t hops = tree_.columns[tree_.nodes[parent].column].number + 1;
    return add(node, distance, {.layer = layer_, .number = hops}, parent);
  }

  [[nodiscard]] std::optional<std::uint32_t> latest(NodeId node) const {
    const auto known = tree_.places.find(node);
    return known == tree_.places.end() ? std::nullopt : std::optional(known->second.back());
  }

  /// Its cell's, unless that was not probed: then an exact check has reached it.
  [[nodiscard]] TreeColumn scanned_column(NodeId node) const {
    if (trace_.config.probes()) {
      const CellId cell = run_.inputs.cells->cell_of(trace_.roles.data_row(node));
      if (probed_.contains(cell))
        return {.part = TreePart::kProbed, .number = cell_ranks_.at(cell)};
    }
    return {.part = TreePart::kScan};
  }

  /// The place of the event's node, unless it is a row that the sample of a scan leaves out.
  std::optional<std::uint32_t> meet(const TraceEvent& event) {
    const auto known = latest(event.node);
    const auto parent = latest(event.from);
    if (event.kind == EventKind::kSeed) return add(event.node, event.distance, {.layer = layer_});
    if (parent && (!known || event.kind == EventKind::kDistance))
      return add_child(event.node, event.distance, *parent);
    if (known) return known;
    // An NN-Map that rules out any match names its nearest row, and nothing is searched.
    if (event.kind == EventKind::kStop) return add(event.node, event.distance, {});
    if (is_scanned(event) && !event.flag && scanned_++ % tree_.one_in != 0 &&
        !std::ranges::binary_search(run_.missed, trace_.roles.data_row(event.node), {},
                                    &Match::row))
      return std::nullopt;
    return add(event.node, event.distance, scanned_column(event.node));
  }

  void replay(std::size_t step) {
    const TraceEvent& event = trace_.events[step];
    if (event.phase > Phase::kDescent) layer_ = 0;
    if (event.phase == Phase::kDescent && event.kind == EventKind::kPop) layer_ = event.count;
    if (event.kind == EventKind::kProbe) {
      probed_.insert(event.cell);
      const std::uint32_t rank = cell_ranks_.at(event.cell);
      if (columns_.emplace(std::tuple(TreePart::kProbed, 0, rank), tree_.columns.size()).second)
        tree_.columns.push_back({.part = TreePart::kProbed, .number = rank});
    }
    if (event.node == kNoNode || event.kind == EventKind::kDecision) return;
    const auto place = meet(event);
    if (!place) return;
    TreeNode& node = tree_.nodes[*place];
    node.met = std::min(node.met, step);
    if (event.kind == EventKind::kDistance) node.distance = event.distance;
    if (event.kind == EventKind::kSeed) node.seed = event.source;
    if (event.rule == StopRule::kMapSaysNone) node.seed = SeedSource::kWitness;
    if (event.kind == EventKind::kUnreported) node.unreported = true;
    if (event.kind == EventKind::kDrop) node.dropped = step;
    if (event.kind == EventKind::kPop) {
      node.expanded = std::min(node.expanded, step);
      node.bridge = node.bridge || is_bridge(event);
      if (event.phase != Phase::kDescent) expanded_.insert(event.node);
    }
    if (event.kind == EventKind::kKeep || event.kind == EventKind::kMatch) {
      node.found = std::min(node.found, step);
      node.dropped = kNever;
      node.wrong = is_wrong_result(run_, node.row.row, event.distance);
    }
  }

  void mark_useful() {
    for (TreeNode& node : std::views::reverse(tree_.nodes)) {
      // An exact check after a search can push a row out of the top k without a step of its own.
      if (node.found != kNever &&
          !std::ranges::binary_search(trace_.matches, node.row.row, {}, &Match::row))
        node.dropped = std::min(node.dropped, last_step());
      if (node.dropped == kNever && !node.wrong) node.useful = std::min(node.useful, node.found);
      if (!node.parent) continue;
      std::size_t& above = tree_.nodes[*node.parent].useful;
      above = std::min(above, node.useful);
    }
  }

  /// The place on the path of the node that the verdict's sentence names.
  [[nodiscard]] std::optional<std::size_t> blamed(const Miss& miss) const {
    const bool by_wall = trace_.is_nearest() || miss.cause == Cause::kOutOfRangeWall;
    for (std::size_t at = 0; at + 1 < miss.path.size(); ++at) {
      const PathNode& stop = miss.path[at];
      if (expanded_.contains(stop.node) || (stop.in_range && !trace_.is_nearest())) continue;
      if (by_wall && stop.distance != miss.wall_distance) continue;
      if (miss.cause != Cause::kBehindQueryNodes || stop.row.side != Side::kData) return at;
    }
    return std::nullopt;
  }

  /// A top-k search forgets what it has measured on the upper layers.
  [[nodiscard]] std::optional<std::uint32_t> on_base_layer(NodeId node) const {
    const auto place = latest(node);
    const bool forgotten = place && trace_.is_nearest() && !expanded_.contains(node) &&
                           tree_.columns[tree_.nodes[*place].column].layer > 0;
    return forgotten ? std::nullopt : place;
  }

  void follow_path(const Miss& miss, TreeWay& way) {
    const std::optional<std::size_t> blocker = blamed(miss);
    for (std::size_t at = 0; at < miss.path.size(); ++at) {
      const PathNode& stop = miss.path[at];
      std::optional<std::uint32_t> place = on_base_layer(stop.node);
      if (!place) {
        place = way.stops.empty() ? add(stop.node, stop.distance, {})
                                  : add_child(stop.node, stop.distance, way.stops.back());
      }
      const TreeNode& node = tree_.nodes[*place];
      // Up to the blocker, a node that the search met is reached as the search reached it.
      if (node.met != kNever && !way.blocker) {
        way.stops.clear();
        if (node.parent && !expanded_.contains(node.node)) way.stops.push_back(*node.parent);
      }
      way.stops.push_back(*place);
      if (at == blocker) way.blocker = place;
    }
  }

  void add_way(const Miss& miss) {
    TreeWay way{.row = miss.row, .cause = miss.cause, .lost_at = miss.lost_at};
    follow_path(miss, way);
    // A scan of quantised rows can measure a row and still lose it.
    if (const auto met = latest(trace_.roles.data_node(miss.row));
        met && way.stops.empty() && miss.cause != Cause::kUnreachable)
      way.stops.push_back(*met);
    if (way.stops.empty()) {
      TreeColumn column{.part = TreePart::kUnreachable};
      if (trace_.config.probes()) {
        column = {.part = TreePart::kNotProbed,
                  .number = cell_ranks_.at(run_.inputs.cells->cell_of(miss.row))};
      }
      way.stops.push_back(add(trace_.roles.data_node(miss.row), miss.distance, column));
    }
    tree_.nodes[way.stops.back()].missed = true;
    for (const std::uint32_t stop : way.stops) {
      for (std::optional place = stop; place && !tree_.nodes[*place].on_way;
           place = tree_.nodes[*place].parent)
        tree_.nodes[*place].on_way = true;
    }
    tree_.ways.push_back(std::move(way));
  }

  const QueryRun& run_;
  const Trace& trace_;
  QueryLens lens_;
  SearchTree tree_;
  std::map<std::tuple<TreePart, std::uint32_t, std::uint32_t>, std::uint32_t> columns_;
  std::unordered_map<CellId, std::uint32_t> cell_ranks_;
  std::unordered_set<CellId> probed_;
  /// On the base layer.
  std::unordered_set<NodeId> expanded_;
  std::uint32_t layer_ = 0;
  std::size_t scanned_ = 0;
};

}  // namespace

bool stands_before(const TreeColumn& a, const TreeColumn& b) {
  return std::tie(a.part, b.layer, a.number) < std::tie(b.part, a.layer, b.number);
}

SearchTree grow_tree(const QueryRun& run, std::span<const Miss> misses) {
  return TreeGrower(run).grow(misses);
}

void adopt_columns(SearchTree& tree, std::vector<TreeColumn> columns) {
  for (TreeNode& node : tree.nodes) {
    node.column = static_cast<std::uint32_t>(
        std::ranges::lower_bound(columns, tree.columns[node.column], stands_before) -
        columns.begin());
  }
  tree.columns = std::move(columns);
}

}  // namespace joinscope
