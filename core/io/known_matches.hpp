#pragma once

#include <string>
#include <vector>

#include "core/api/matching.hpp"

namespace joinscope {

/// A table of two columns of ids, the queries' first. They are the values of a side's column of ids
/// where it has one, and else its row numbers. Throws Error for an id that no row has.
std::vector<PairOfRows> read_known_matches(const std::string& file, const Workload& workload,
                                           const Progress& progress);

}  // namespace joinscope
