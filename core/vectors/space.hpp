#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/vectors/kernels.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// A node with its squared distance from something. Ties order by node, so results repeat.
struct Neighbour {
  float squared;
  NodeId node;

  friend bool operator==(const Neighbour&, const Neighbour&) = default;
  friend bool operator<(const Neighbour& a, const Neighbour& b) {
    return a.squared < b.squared || (a.squared == b.squared && a.node < b.node);
  }
  friend bool operator>(const Neighbour& a, const Neighbour& b) { return b < a; }
};

/// The rows of one or more prepared sets, numbered one after the other: the nodes of a graph.
class Space {
 public:
  struct Part {
    VectorSetPtr set;
    NodeId first;
  };

  /// The sets share the form of their rows.
  explicit Space(const std::vector<VectorSetPtr>& sets);

  /// These nodes under the numbers 0, 1, ..., without a copy of their vectors. It serves for
  /// distances and rows only: its parts are still this space's.
  [[nodiscard]] Space renumbered(std::span<const NodeId> nodes) const;

  /// A space measures Euclidean squares, unless it comes from under() with the inner product.
  [[nodiscard]] Space under(Metric metric) const;
  /// For rows in a form that only this kernel knows.
  [[nodiscard]] Space measured_by(DistanceKernel kernel) const;
  [[nodiscard]] Space euclidean() const { return under(Metric::kL2); }
  [[nodiscard]] bool has_true_metric() const {
    return kernel_ != best_kernels().of(form()).products;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] const RowForm& form() const { return parts_.front().set->form(); }
  [[nodiscard]] ElementType element_type() const { return form().type; }
  [[nodiscard]] std::size_t row_bytes() const { return row_bytes_; }
  [[nodiscard]] std::span<const Part> parts() const { return parts_; }
  /// The node of this very set's row 0, if it is here.
  [[nodiscard]] std::optional<NodeId> first_of(const VectorSetPtr& set) const;

  [[nodiscard]] const Part& part_of(NodeId node) const {
    const Part* part = &parts_.back();
    while (part->first > node) --part;
    return *part;
  }
  [[nodiscard]] const std::byte* row(NodeId node) const {
    if (node < first_rows_) return first_values_ + node * row_bytes_;
    if (rows_) return rows_[node];
    const Part& part = part_of(node);
    return part.set->row(node - part.first);
  }
  void copy_row(NodeId node, std::span<float> out) const;

  [[nodiscard]] float squared(const std::byte* query, NodeId node) const {
    const std::byte* other = row(node);
    float result = 0;
    kernel_(query, &other, 1, dimension_, &result);
    return result;
  }
  [[nodiscard]] float squared(NodeId a, NodeId b) const { return squared(row(a), b); }
  /// Much faster than one call a node, as it fetches rows ahead.
  void squared(const std::byte* query, std::span<const NodeId> nodes, float* out) const;

 private:
  std::vector<Part> parts_;
  std::size_t size_ = 0;
  std::size_t dimension_;
  std::size_t row_bytes_;
  std::size_t first_rows_;
  const std::byte* first_values_;
  /// Only where renumbered.
  std::shared_ptr<const std::byte*[]> rows_;
  DistanceKernel kernel_;
};

}  // namespace joinscope
