#pragma once

#include <vector>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Groups of nodes whose nearest neighbours all lie within the group, as the chunks of a document
/// do. A search that starts in one spends all its steps there, unless each member leads out.
class Islands {
 public:
  /// `knn` has each node's nearest others, nearest first. `space` must outlive this.
  Islands(const Space& space, const Adjacency& knn, const Progress& progress);

  /// A central member of each island. Empty where the nodes hang together.
  [[nodiscard]] const std::vector<NodeId>& entry_points() const { return entry_points_; }

  /// For each node, its island's edges to other entry points. `routes` is a graph over
  /// entry_points(), in that order, and `edges` the graph over all nodes.
  [[nodiscard]] EdgeLists far_edges(const EdgeLists& routes, const EdgeLists& edges,
                                    const Progress& progress) const;

 private:
  const Space* space_;
  EdgeLists members_;
  std::vector<NodeId> entry_points_;
};

}  // namespace joinscope
