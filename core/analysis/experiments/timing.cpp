#include "core/analysis/experiments/timing.hpp"

#include <algorithm>

namespace joinscope {
namespace {

std::size_t repeats_for(double seconds) {
  constexpr double kBudgetSeconds = 0.2;
  if (seconds > 1) return 2;
  return static_cast<std::size_t>(std::clamp(kBudgetSeconds / std::max(seconds, 1e-6), 3.0, 9.0));
}

/// The shares of the middle run, applied to the median time.
PhaseTimes split_time(std::vector<JoinStats> runs, double median) {
  std::ranges::sort(runs, {}, &JoinStats::seconds);
  const JoinStats& middle = runs[(runs.size() - 1) / 2];
  const double scale = middle.seconds > 0 ? median / middle.seconds : 0;
  PhaseTimes times{middle.greedy_seconds / middle.threads * scale,
                   middle.expansion_seconds / middle.threads * scale, middle.order_seconds * scale};
  times.other = std::max(median - times.greedy - times.expansion - times.ordering, 0.0);
  return times;
}

}  // namespace

Timing summarize_times(std::vector<double> seconds, int threads) {
  std::ranges::sort(seconds);
  const std::size_t count = seconds.size();
  const double median = (seconds[(count - 1) / 2] + seconds[count / 2]) / 2;
  return {median, seconds.front(), seconds.back(), count, threads};
}

TimedJoin time_join(const JoinInputs& inputs, const Method& config, const Question& question,
                    const TimingOptions& options, const Progress& progress) {
  RunOptions run;
  run.time_phases = options.phases;
  const Progress quiet = progress.silent();  // a listener's work would be timed too
  TimedJoin timed{run_join(inputs, config, question, run, quiet)};
  const std::size_t repeats =
      std::max<std::size_t>(options.repeats.value_or(repeats_for(timed.result.stats.seconds)), 1);
  std::vector<JoinStats> runs;
  std::vector<double> seconds;
  while (runs.size() < repeats) {
    runs.push_back(run_join(inputs, config, question, run, quiet).stats);
    seconds.push_back(runs.back().seconds);
  }
  timed.time = summarize_times(std::move(seconds), runs.front().threads);
  if (options.phases) timed.phases = split_time(std::move(runs), timed.time.median);
  return timed;
}

}  // namespace joinscope
