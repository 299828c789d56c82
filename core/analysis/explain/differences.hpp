#pragma once

#include <cstddef>
#include <vector>

#include "core/join/model/trace.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Something that one of two searches did and the other did not, with the step at which it did.
struct OwnStep {
  RowRef row;
  float distance = 0;
  std::size_t step = 0;
};

/// What sets one trace apart from another of the same query, in the order of its steps. Rows are
/// compared, not nodes, so the graphs may differ.
struct OwnSteps {
  /// The rows whose distance it computed.
  std::vector<OwnStep> visited;
  std::vector<OwnStep> found;
};

OwnSteps steps_only_in(const Trace& trace, const Trace& other);

/// The queries on which two joins disagree: those with the most pairs that only one has come first.
std::vector<RowId> disputed_queries(const Workload& workload, const PairTable& a,
                                    const PairTable& b);

}  // namespace joinscope
