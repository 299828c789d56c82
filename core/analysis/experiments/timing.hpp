#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/api/experiments.hpp"
#include "core/join/join.hpp"

namespace joinscope {

/// `seconds` is not empty.
Timing summarize_times(std::vector<double> seconds, int threads);

struct TimedJoin {
  /// Of the warm-up; every run gives the same pairs and counts.
  JoinResult result;
  Timing time;
  std::optional<PhaseTimes> phases;
};

/// Runs the join once to warm up, and then again for the times. The caller sees to it that no
/// other work runs meanwhile.
TimedJoin time_join(const JoinInputs& inputs, const Method& config, const Question& question,
                    const TimingOptions& options = {}, const Progress& progress = {});

}  // namespace joinscope
