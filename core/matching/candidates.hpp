#pragma once

#include "core/api/matching.hpp"
#include "core/matching/profiles.hpp"

namespace joinscope {

/// How many candidates each row of either side brings.
inline constexpr std::size_t kCandidatesOfARow = 6;

/// For each query, the data rows that are most like it among those that share its rarest n-grams.
/// An inverted index finds them in time that grows with the rows, and not with the pairs.
std::vector<PairOfRows> text_candidates(const Workload& workload, const ProfiledSide& queries,
                                        const ProfiledSide& data, const Progress& progress);

}  // namespace joinscope
