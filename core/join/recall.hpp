#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/join/model/assurance.hpp"
#include "core/join/model/result.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Of one query. Both lists ascend by row.
Recall measure_recall(std::span<const Match> found, std::span<const Match> truth);

/// Of one query of these tables.
Recall recall_of(const PairTable& found, const PairTable& truth, RowId query);
/// The matches of `truth` that `found` lacks; all three lists ascend by row. Among the k `nearest`
/// rows, one that is as near as a true one stands in for it.
std::vector<Match> lacking(std::span<const Match> truth, std::span<const Match> found,
                           bool nearest = false);

/// Adds to each query's count the pairs that it is in, under whichever row they are listed.
void count_partners(const Workload& workload, const PairTable& pairs,
                    std::vector<std::size_t>& counts);

/// Pooled over all pairs.
Recall measure_recall(const PairTable& found, const PairTable& truth);

}  // namespace joinscope
