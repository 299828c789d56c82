// What a RecallChecker needs to know of a join in this process.
#pragma once

#include "core/join/check/recall_checker.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/model/inputs.hpp"

namespace joinscope {

/// The queries, and the data unless that is the same rows or the run was for the `nearest` rows.
std::vector<CheckedSide> sides_of(const JoinTally& tally, const Amendments& amendments,
                                  bool nearest);

/// Measures rows of those sides, in bounded memory. All arguments must outlive the result.
RecallChecker::Measure measure_against_exact_join(const JoinInputs& inputs, const Method& method,
                                                  const Question& question, const JoinTally& tally,
                                                  const GroundTruth& truth,
                                                  const Progress& progress);

}  // namespace joinscope
