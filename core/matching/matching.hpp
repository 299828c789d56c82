#pragma once

#include <functional>

#include "core/api/matching.hpp"
#include "core/project/catalog.hpp"

namespace joinscope {

/// The k nearest data rows of each query, or with `swapped` the reverse.
using NearestRows = std::function<PairTable(std::size_t k, bool swapped)>;

/// Texts find their candidates by their n-grams, and other vectors through `nearest`.
std::shared_ptr<const MatchEvidence> gather_evidence(const Workload& workload, bool many,
                                                     const NearestRows& nearest,
                                                     const Progress& progress);

/// Every mark is obeyed, and the threshold moves to where it contradicts few.
Matching decide_matches(const Workload& workload, std::shared_ptr<const MatchEvidence> evidence,
                        std::span<const Verdict> marks);

/// Known matches of rows that take no part are left out.
KnownMatches compare_with_known(const Matching& matching, std::vector<PairOfRows> known);

/// From each row's nearest rows in a self-join.
SuspectRows find_suspects(const VectorSet& set, const PairTable& nearest);

}  // namespace joinscope
