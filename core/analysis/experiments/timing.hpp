#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/join/join.hpp"

namespace joinscope {

/// Seconds over repeated runs.
struct Timing {
  double median = 0;
  double fastest = 0;
  double slowest = 0;
  std::size_t repeats = 0;
  int threads = 1;

  bool operator==(const Timing&) const = default;
};

/// `seconds` is not empty.
Timing summarize_times(std::vector<double> seconds, int threads);

/// Wall-clock seconds of a join, by part. They add up to its median time.
struct PhaseTimes {
  double greedy = 0;
  double expansion = 0;
  double ordering = 0;
  /// Sorting and gathering pairs, and threads that wait. All of the exact join is here.
  double other = 0;

  bool operator==(const PhaseTimes&) const = default;
};

struct TimingOptions {
  /// Timed runs after the warm-up. Unset, quick joins get nine and slow ones as few as two.
  std::optional<std::size_t> repeats;
  /// Reads the clock between the phases of each query.
  bool phases = false;
};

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
