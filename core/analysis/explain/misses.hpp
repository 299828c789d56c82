#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/join/model/trace.hpp"
#include "core/join/query_lens.hpp"

namespace joinscope {

/// One verdict for each of `truth` (see exact_matches()) that `trace` lacks, ascending by row.
std::vector<Miss> explain_misses(const JoinInputs& inputs, const Trace& trace,
                                 std::span<const Match> truth, const Progress& progress = {});

}  // namespace joinscope
