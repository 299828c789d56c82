#pragma once

#include <cstdint>
#include <string_view>

#include "core/vectors/space.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// kOther is a third set in a union index, which the join treats like query nodes.
enum class Side : std::uint8_t { kData, kQuery, kOther };
std::string_view name_of(Side side);

/// A row of one side. In a self-join every node is data.
struct RowRef {
  Side side = Side::kData;
  RowId row = kNoRow;
  auto operator<=>(const RowRef&) const = default;
};

/// Which nodes of a graph are the data and which the queries.
class NodeRoles {
 public:
  NodeRoles() = default;
  /// Throws Error if the space does not hold the workload's data.
  NodeRoles(const Workload& workload, const Space& space);

  [[nodiscard]] bool is_data(NodeId node) const { return node - data_first_ < data_rows_; }
  [[nodiscard]] bool is_query(NodeId node) const { return node - query_first_ < query_rows_; }
  [[nodiscard]] RowId data_row(NodeId node) const { return node - data_first_; }
  [[nodiscard]] RowId query_row(NodeId node) const { return node - query_first_; }
  [[nodiscard]] NodeId data_node(RowId row) const { return data_first_ + row; }
  /// kNoNode if the graph does not hold the queries.
  [[nodiscard]] NodeId query_node(RowId row) const {
    return query_rows_ == 0 ? kNoNode : query_first_ + row;
  }
  /// For kOther, the row is the node itself.
  [[nodiscard]] RowRef locate(NodeId node) const {
    if (is_data(node)) return {Side::kData, data_row(node)};
    return is_query(node) ? RowRef{Side::kQuery, query_row(node)} : RowRef{Side::kOther, node};
  }

 private:
  NodeId data_first_ = 0;
  NodeId data_rows_ = 0;
  NodeId query_first_ = 0;
  NodeId query_rows_ = 0;
};

}  // namespace joinscope
