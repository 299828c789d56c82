#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/vectors/metric.hpp"
#include "core/vectors/question.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {

class Space;

/// A node of a graph, whose nodes are the rows of one or more sets.
using NodeId = std::uint32_t;
inline constexpr NodeId kNoNode = kNoRow;

/// Which pairs may be reported, whatever their distance.
class PairCondition {
 public:
  virtual ~PairCondition() = default;

  [[nodiscard]] virtual bool allows(RowId query, RowId row) const = 0;
  /// A number for each row of a side, or none at all. Only rows of one number can be allowed.
  [[nodiscard]] virtual std::span<const std::uint32_t> query_blocks() const = 0;
  [[nodiscard]] virtual std::span<const std::uint32_t> data_blocks() const = 0;
  /// For the same join from the other side.
  [[nodiscard]] virtual std::shared_ptr<const PairCondition> swapped() const = 0;
};

/// The two sides of a join, ready for the kernels: one dimension, one element type, and unit
/// length under cosine.
struct Workload {
  VectorSetPtr queries;
  VectorSetPtr data;
  Metric metric = Metric::kL2;
  /// Where set, only the flagged rows take part.
  std::shared_ptr<const RowMask> query_filter;
  std::shared_ptr<const RowMask> data_filter;
  std::vector<std::string> warnings;
  /// A self-join lists each pair under both of its rows.
  bool both_ways = false;
  std::shared_ptr<const PairCondition> condition;

  [[nodiscard]] bool self_join() const { return queries == data; }

  /// Whether this query takes part.
  [[nodiscard]] bool asks(RowId query) const {
    return !queries->excluded(query) && (!query_filter || (*query_filter)[query]);
  }
  /// Whether this data row takes part.
  [[nodiscard]] bool offers(RowId row) const {
    return !data->excluded(row) && (!data_filter || (*data_filter)[row]);
  }
  [[nodiscard]] bool allows(RowId query, RowId row) const {
    return !condition || condition->allows(query, row);
  }
  /// Whether every pair is listed under its lower row.
  [[nodiscard]] bool lists_upwards() const;
  /// Whether `row`, if in range, is listed under `query`. A self-join lists each pair once: under
  /// its lower row, unless the filters only allow it under the higher one.
  [[nodiscard]] bool reports(RowId query, RowId row) const {
    if (!offers(row) || !allows(query, row)) return false;
    return !self_join() || row > query || (row < query && (both_ways || !mutual(query, row)));
  }
  /// Whether `row`, which `query` can find, can find `query` in its turn.
  [[nodiscard]] bool mutual(RowId query, RowId row) const {
    return self_join() && asks(row) && offers(query) && (row == query || allows(row, query));
  }
  /// In which a query's matches are all its partners.
  [[nodiscard]] Workload each_way() const {
    Workload all = *this;
    all.both_ways = true;
    return all;
  }
  /// The data alone, under the metric.
  [[nodiscard]] Space data_space() const;
  /// The queries that take part, ascending.
  [[nodiscard]] std::vector<RowId> asked_rows() const;
};

/// Brings any number of sets to one element type, and to unit length under cosine or `normalize`.
/// A set that needs no change keeps its pointer. Throws Error for an empty set or for dimensions
/// that differ.
std::vector<VectorSetPtr> prepare_sets(std::vector<VectorSetPtr> sets, Metric metric,
                                       bool normalize, std::vector<std::string>& warnings);

/// Without `queries` it is a self-join.
Workload make_workload(VectorSetPtr queries, VectorSetPtr data, Metric metric = Metric::kL2,
                       bool normalize = false);

}  // namespace joinscope
