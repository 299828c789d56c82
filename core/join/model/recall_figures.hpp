#pragma once

#include <optional>
#include <string>

#include "core/join/ground_truth.hpp"

namespace joinscope {

/// What is known of a finished run's recall.
struct RecallCheck {
  RecallEstimate recall;
  /// Set by a complete check.
  std::optional<Recall> counted;
  double seconds = 0;
};

std::string describe(const RecallCheck& check, double target);

/// With four decimals, rounded down.
std::string recall_text(double recall);

}  // namespace joinscope
