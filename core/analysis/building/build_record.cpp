#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "core/api/builds.hpp"
#include "core/graph/builders.hpp"
#include "core/graph/copies.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// Whether `used` has the node's list of `built`, followed by nothing but added edges.
bool starts_alike(const Graph& used, const Graph& built, NodeId node) {
  const auto list = built.edges[node];
  return used.edges[node].size() >= list.size() && used.plain_edges(node).size() <= list.size() &&
         std::ranges::equal(used.edges[node].first(list.size()), list);
}

Fidelity fidelity_of(const Graph& used, const Graph& built, NodeId watched) {
  bool same = used.layers == built.layers;
  for (NodeId node = 0; same && node < used.size(); ++node) same = starts_alike(used, built, node);
  if (same) return Fidelity::kExact;
  return watched != kNoNode && starts_alike(used, built, watched) ? Fidelity::kSameAtNode
                                                                  : Fidelity::kDiffers;
}

std::vector<std::pair<NodeId, NodeId>> copies_in(const Space& space) {
  const Copies copies(space);
  std::vector<std::pair<NodeId, NodeId>> pairs;
  for (const NodeId original : copies.originals()) {
    for (NodeId node = copies.next(original); node != kNoNode; node = copies.next(node))
      pairs.emplace_back(node, original);
  }
  std::ranges::sort(pairs);
  return pairs;
}

}  // namespace

NodeId BuildRecord::original_of(NodeId node) const {
  const auto found = std::ranges::lower_bound(copies, std::pair(node, NodeId{0}));
  return found != copies.end() && found->first == node ? found->second : node;
}

std::string BuildRecord::name(NodeId node) const {
  const RowRef place = roles.locate(node);
  if (place.side == Side::kOther) return fmt::format("node {}", node);
  return place.side == Side::kData ? fmt::format("row {}", id_of(*workload.data, place.row))
                                   : fmt::format("query {}", id_of(*workload.queries, place.row));
}

float BuildRecord::distance(NodeId a, NodeId b) const {
  return plain_distance(workload.metric->is_true ? workload.metric : Metric::kL2,
                        index->space.squared(a, b));
}

BuildRecord record_build(const Workload& workload, const IndexPtr& index, BuildWatch watch,
                         const Progress& progress) {
  const Graph& used = index->graph;
  if (watch.node != kNoNode && watch.node >= used.size())
    throw Error(fmt::format("the graph has no node {}", watch.node));
  BuildRecord record{workload, index, NodeRoles(workload, index->space), watch};
  if (about(index->options.kind).builder == nullptr) return record;

  BuildLog log(watch);
  const Graph built = build_observed(index->space, index->options, progress, &log).graph;
  record.fidelity = fidelity_of(used, built, watch.node);
  for (NodeId node = 0; node < used.size(); ++node) {
    if (!starts_alike(used, built, node)) continue;
    for (const NodeId next : used.edges[node].subspan(built.edges[node].size()))
      log.note(0, {BuildAct::kLink, BuildReason::kAdded, 0, node, next});
  }
  record.steps = log.steps();
  // The nodes of an NSG choose independently, so one that is watched alone may as well go first.
  if (!watch.whole && index->options.kind != IndexKind::kHnsw) {
    std::ranges::stable_partition(record.steps, [&](const BuildStep& step) {
      return step.node == watch.node && stage_of(step) <= BuildStage::kPruning;
    });
  }
  for (BuildStep& step : record.steps) {
    step.distance = record.distance(step.node, step.other);
    if (step.is_blocked()) step.via_distance = record.distance(step.via, step.other);
  }
  record.copies = copies_in(index->space);
  return record;
}

std::vector<BuiltEdge> edges_at(const BuildRecord& record, std::size_t step) {
  // Few edges are ever dropped, so going backwards needs only a small table.
  std::set<std::tuple<std::uint8_t, NodeId, NodeId>> dropped;
  std::vector<BuiltEdge> edges;
  for (std::size_t at = step < record.steps.size() ? step + 1 : record.steps.size(); at-- > 0;) {
    const BuildStep& each = record.steps[at];
    const std::tuple edge(each.layer, each.node, each.other);
    if (each.act == BuildAct::kDrop) dropped.insert(edge);
    if (each.adds_edge() && dropped.erase(edge) == 0)
      edges.push_back({each.layer, each.node, each.other, at});
  }
  std::ranges::reverse(edges);
  return edges;
}

BuildStage stage_of(const BuildStep& step) {
  if (step.act == BuildAct::kDescend || step.act == BuildAct::kCandidate)
    return BuildStage::kSearch;
  if (step.act == BuildAct::kKeep || step.act == BuildAct::kPrune) return BuildStage::kPruning;
  if (step.act == BuildAct::kDrop || step.reason == BuildReason::kReverse)
    return BuildStage::kReverse;
  return step.reason <= BuildReason::kUnreached ? BuildStage::kRepair : BuildStage::kAdditions;
}

BuildTally tally(const BuildRecord& record) {
  BuildTally count;
  for (const BuildStep& step : record.steps) {
    if (step.node != record.watch.node || step.layer > 0) continue;
    const bool to_data = record.roles.is_data(step.other);
    const bool blocked = step.act == BuildAct::kPrune && step.is_blocked();
    count.candidates += step.act == BuildAct::kCandidate ? 1 : 0;
    count.data_candidates += step.act == BuildAct::kCandidate && to_data ? 1 : 0;
    count.kept += step.act == BuildAct::kKeep ? 1 : 0;
    count.blocked += blocked ? 1 : 0;
    count.data_blocked_by_queries += blocked && to_data && !record.roles.is_data(step.via) ? 1 : 0;
  }
  for (const BuiltEdge& edge : edges_at(record)) {
    if (edge.from != record.watch.node || edge.layer > 0) continue;
    ++count.edges;
    count.edges_to_queries += record.roles.locate(edge.to).side == Side::kQuery ? 1 : 0;
  }
  return count;
}

}  // namespace joinscope
