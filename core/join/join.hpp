#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/join/model/config.hpp"
#include "core/join/model/inputs.hpp"
#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/model/trace.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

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
