#pragma once

#include <vector>

#include "core/graph/graph.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Identical rows would fill each other's lists, so a graph is built over one of each kind, and
/// the copies are added afterwards.
class Copies {
 public:
  explicit Copies(const Space& space);

  /// The first node of each kind, ascending.
  [[nodiscard]] std::vector<NodeId> originals() const;

  /// The next node of the same kind, or kNoNode.
  [[nodiscard]] NodeId next(NodeId node) const { return next_[node]; }

  /// `edges` has lists for the originals only. Each copy gets its original's edges, and the copies
  /// within one set form a cycle. An edge to a kind leads to its first copy in every set, as a join
  /// walks through one set only.
  void add_to(EdgeLists& edges) const;
  /// Each copy gets its original's list, and no more.
  void share(EdgeLists& lists) const;

 private:
  const Space* space_;
  /// The next identical node, or kNoNode.
  std::vector<NodeId> next_;
  std::vector<bool> is_copy_;
};

}  // namespace joinscope
