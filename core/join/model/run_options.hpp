#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "core/support/error.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

struct ExactPlan;
struct PairTable;

/// The pairs passed RunOptions::max_pairs, or the memory there is.
class TooManyPairs : public Error {
 public:
  using Error::Error;
};

/// Gets runs of consecutive queries, in order.
using PairSink = std::function<void(const PairTable&)>;

struct RunOptions {
  /// Only these query rows, each with what its own search finds in the whole join: under work
  /// sharing their ancestors run too, unreported and uncounted.
  std::optional<std::vector<RowId>> rows;
  std::size_t max_pairs = std::numeric_limits<std::size_t>::max();
  /// Reads the clock between the phases of each query.
  bool time_phases = false;
  /// Spares the exact join its planning. It must be for the same workload and threshold.
  std::shared_ptr<const ExactPlan> exact_plan;
  /// In a self-join: all other rows search too, now or later, and the pairs will be listed once. So
  /// a row may leave out a pair that its partner is sure to find.
  bool all_rows_search = false;
};

}  // namespace joinscope
