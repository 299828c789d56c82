#pragma once

#include "core/graph/index.hpp"
#include "core/nnmap/statistics.hpp"

namespace joinscope {

struct DirectionCosts {
  double as_asked = 0;
  double swapped = 0;
  [[nodiscard]] bool swap_pays() const { return swapped < as_asked; }
};

class DirectionModel {
 public:
  DirectionModel(const Workload&, const Index&) {}
  [[nodiscard]] DirectionCosts costs(const JoinEstimate&) const { return {}; }
};

}  // namespace joinscope
