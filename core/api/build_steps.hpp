// What happens to the nodes of a graph while it is built.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/vectors/workload.hpp"

namespace joinscope {

enum class BuildAct : std::uint8_t {
  /// On an upper layer of HNSW, the search for `node` moves to `other`.
  kDescend,
  /// `other` is measured. `via` is the node whose edge led there, if any did.
  kCandidate,
  /// The verdict on a candidate. Each gets exactly one of the two.
  kKeep,
  kPrune,
  /// `node` gains an edge to `other` that it did not choose, or loses one that it had.
  kLink,
  kDrop,
};
std::string_view name_of(BuildAct act);

enum class BuildReason : std::uint8_t {
  /// Of a candidate: the search met it, it is one of the node's nearest neighbours, or it is
  /// inserted in the same batch.
  kSearched,
  kNeighbour,
  kSameBatch,
  /// Of a kept edge: no shorter edge ends in its lune, or hnswlib had too few candidates to prune.
  kUnblocked,
  kFewCandidates,
  /// Of a pruned or dropped edge: `via` lies in its lune, the list was full, or the candidate was
  /// not among the nearest that are looked at.
  kBlocked,
  kFull,
  kTooFar,
  /// Of a link: `other` chose the opposite edge, a search for `other` missed it, or no walk from
  /// the entry reached it.
  kReverse,
  kRoute,
  kUnreached,
  /// Of a link: it comes from identical rows, leads to another cluster, or was added to the
  /// finished graph, as learned edges are.
  kCopy,
  kIsland,
  kAdded,
};
std::string_view name_of(BuildReason reason);

struct BuildStep {
  BuildAct act = BuildAct::kCandidate;
  BuildReason reason = BuildReason::kSearched;
  /// 0 is the base layer.
  std::uint8_t layer = 0;
  /// The step is about the edge from `node` to `other`.
  NodeId node = kNoNode;
  NodeId other = kNoNode;
  NodeId via = kNoNode;
  /// True and plain: from `node` to `other`, and for a blocker from `via` to `other`.
  float distance = 0;
  float via_distance = 0;

  [[nodiscard]] bool adds_edge() const { return act == BuildAct::kKeep || act == BuildAct::kLink; }
  [[nodiscard]] bool changes_graph() const { return adds_edge() || act == BuildAct::kDrop; }
  [[nodiscard]] bool is_blocked() const { return reason == BuildReason::kBlocked; }
  bool operator==(const BuildStep&) const = default;
};

/// Which steps of a build are recorded.
struct BuildWatch {
  /// All that happens to this node, and to the edges that lead to it. May be kNoNode.
  NodeId node = kNoNode;
  /// Every edge that any node gains or loses as well.
  bool whole = false;

  bool operator==(const BuildWatch&) const = default;
};

}  // namespace joinscope
