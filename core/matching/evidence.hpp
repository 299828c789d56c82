// What two tables say about their matches, without any labels.
#pragma once

#include "core/matching/assignment.hpp"
#include "core/matching/features.hpp"

namespace joinscope {

struct MatchEvidence {
  Candidates candidates;
  /// Of each candidate.
  std::vector<float> likeness;
  std::vector<std::pair<std::string, double>> weights;
  /// Thresholds in falling order, each with the F1 that it is expected to give. The first accepts
  /// nothing.
  std::vector<std::pair<float, double>> thresholds;
  /// The best pairs are hardly more alike than rows without a partner are by chance.
  bool is_weak = false;
};

/// The features are weighed so as to tell the surest pairs from their rivals. How many rows have a
/// partner at all is estimated from what they would be matched with if theirs were gone.
MatchEvidence weigh_evidence(Candidates candidates, const PairFeatures& features,
                             const Progress& progress);

}  // namespace joinscope
