#pragma once

#include <optional>

#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// A space's floats rounded to a byte each, in the order of its nodes. A build spends its time
/// waiting for rows, and these are a quarter as long.
class CoarseCopy {
 public:
  /// None if it would not pay, or is too coarse for the near nodes of more than a few.
  static std::optional<CoarseCopy> of(const Space& space, const Progress& progress);

  [[nodiscard]] const Space& space() const { return space_; }
  /// Whether the rounding moves the square of these two by no more than a few per cent.
  [[nodiscard]] bool resolves(NodeId node, NodeId other) const {
    return resolves(space_.squared(node, other));
  }

 private:
  explicit CoarseCopy(Space space) : space_(std::move(space)) {}
  [[nodiscard]] bool resolves(float squared) const;

  Space space_;
};

}  // namespace joinscope
