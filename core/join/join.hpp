#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "core/join/config.hpp"
#include "core/join/inputs.hpp"
#include "core/join/result.hpp"
#include "core/join/trace.hpp"
#include "core/support/error.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// The pairs passed RunOptions::max_pairs, or the memory there is.
class TooManyPairs : public Error {
 public:
  using Error::Error;
};

struct RunOptions {
  /// Only these query rows. Each gets just what it gets in the whole join: under work sharing
  /// their ancestors run too, unreported and uncounted.
  std::optional<std::vector<RowId>> rows;
  std::size_t max_pairs = std::numeric_limits<std::size_t>::max();
  /// Reads the clock between the phases of each query.
  bool time_phases = false;
};

/// All pairs nearer than `threshold` that `config` finds; the same at any thread count.
/// Throws UsageError where refusal() gives a reason.
JoinResult run_join(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                    const RunOptions& options = {}, const Progress& progress = {});

/// The same join in bounded memory. `sink` gets runs of consecutive queries, in order.
JoinStats stream_join(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                      const std::function<void(const PairTable&)>& sink,
                      const Progress& progress = {}, std::size_t pairs_at_once = 1U << 23U);

/// Replays one query of run_join() with the recording observer. With `cold`, it inherits nothing
/// from its parent. The exact join's trace is a scan of the data.
Trace trace_query(const JoinInputs& inputs, const JoinConfig& config, double threshold, RowId query,
                  bool cold = false, const Progress& progress = {});

}  // namespace joinscope
