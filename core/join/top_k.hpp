#pragma once

#include <cstddef>
#include <vector>

#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/model/trace.hpp"

namespace joinscope {

/// run_join() and trace_query() under k, on a graph. With `stop_at_copies`, a search ends once
/// nothing can be nearer than what it has.
JoinResult search_all(const JoinInputs& inputs, const Walk& config, std::size_t k,
                      const RunOptions& options, const Progress& progress,
                      bool stop_at_copies = false);
void trace_search(const JoinInputs& inputs, Trace& trace);
/// Ends a top-k trace with its results, which ascend by row.
void close_top_k_trace(Trace& trace, std::vector<Match> results);

/// How many pairs the true answer under k has.
std::size_t nearest_pairs(const Workload& workload, std::size_t k);

}  // namespace joinscope
