#pragma once

#include <optional>

#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// A space's rows in the order of its nodes, with floats rounded to a byte each. A build spends its
/// time waiting for rows, and these are short and lie close together.
class CoarseCopy {
 public:
  /// None if it would not pay, or is too coarse for the near nodes of more than a few.
  static std::optional<CoarseCopy> of(const Space& space, const Progress& progress);

  [[nodiscard]] const Space& space() const { return space_; }
  /// Whether the rounding moves the square of these two by no more than a few per cent.
  [[nodiscard]] bool resolves(NodeId node, NodeId other) const {
    return space_.squared(node, other) >= least_square_;
  }

 private:
  CoarseCopy(Space bytes, float least_square)
      : space_(std::move(bytes)), least_square_(least_square) {}

  Space space_;
  float least_square_;
};

}  // namespace joinscope
