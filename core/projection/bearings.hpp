#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/join/model/trace.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// A direction from one query for any vector, with similar vectors in similar directions. It
/// depends on the data's nearest rows alone, so no method, graph or threshold can move a point.
class Bearings {
 public:
  static constexpr std::size_t kAnchors = 160;

  /// `nearest` are the rows of `data` that are nearest to the query, in order. The first kAnchors
  /// share out the circle. `data` must outlive this.
  Bearings(const Space& data, std::span<const NodeId> nearest);

  /// In radians. `vector` is that of `row`.
  [[nodiscard]] float angle_of(RowRef row, const std::byte* vector) const;

 private:
  const Space* data_;
  std::vector<NodeId> anchors_;
  std::vector<float> angles_;
  /// Each anchor's mean squared distance from the others.
  std::vector<float> remoteness_;
};

}  // namespace joinscope
