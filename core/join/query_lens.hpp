#pragma once

#include <span>

#include "core/api/explain.hpp"
#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/join/model/trace.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {

/// The graph as one query sees it, for looking at nodes that its search never measured. Without
/// an index, the nodes are the data rows and have no edges.
class QueryLens {
 public:
  /// `inputs` must outlive this.
  QueryLens(const JoinInputs& inputs, RowId query, double threshold);

  [[nodiscard]] const Space& space() const { return space_; }
  [[nodiscard]] const NodeRoles& roles() const { return roles_; }
  /// kNoNode unless the graph holds the query.
  [[nodiscard]] NodeId own_node() const { return own_node_; }
  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node) const {
    return inputs_->index ? inputs_->index->graph.edges[node] : std::span<const NodeId>();
  }
  [[nodiscard]] bool is_added(NodeId from, NodeId to) const {
    return inputs_->index->graph.is_added(from, to);
  }
  [[nodiscard]] MeasuredNode measure(NodeId node) const;

 private:
  const JoinInputs* inputs_;
  RowId query_;
  Threshold threshold_;
  Space space_;
  NodeRoles roles_;
  NodeId own_node_;
};

}  // namespace joinscope
