#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "core/support/error.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

struct ExactPlan;

/// The pairs passed RunOptions::max_pairs, or the memory there is.
class TooManyPairs : public Error {
 public:
  using Error::Error;
};

struct RunOptions {
  /// Only these query rows, each with what its own search finds in the whole join: under work
  /// sharing their ancestors run too, unreported and uncounted.
  std::optional<std::vector<RowId>> rows;
  std::size_t max_pairs = std::numeric_limits<std::size_t>::max();
  /// Reads the clock between the phases of each query.
  bool time_phases = false;
  /// Spares the exact join its planning. It must be for the same workload and threshold.
  std::shared_ptr<const ExactPlan> exact_plan;
};

}  // namespace joinscope
