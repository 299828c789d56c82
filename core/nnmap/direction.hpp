#pragma once

#include "core/nnmap/statistics.hpp"

namespace joinscope {

/// In distance computations.
struct DirectionCosts {
  /// From the map.
  double as_asked = 0;
  /// With the data asking, by soft work sharing, as the map has no answers for its rows.
  double swapped = 0;

  [[nodiscard]] bool swap_pays() const { return swapped < as_asked; }
};

/// One side of a join, as the set that the other side's searches walk.
struct WalkedSide {
  double rows = 0;
  double mean_degree = 0;
};

/// Turns what a map knows of a join into the cost of running it either way round.
struct DirectionModel {
  WalkedSide queries;
  WalkedSide data;
  /// The greedy distances of a data row that looks for its matches among the queries.
  double swapped_entry = 0;

  [[nodiscard]] DirectionCosts costs(const JoinEstimate& estimate) const;
};

}  // namespace joinscope
