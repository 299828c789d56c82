// How Analyse words and plots the figures of a timed join.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/api/experiments.hpp"
#include "ui/render/chart_data.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

using Runs = std::vector<SweepRun>;

/// One figure of a run, as an axis of a chart.
struct RunAxis {
  ChartAxis axis;
  /// A run that has none is left out of the chart.
  std::function<std::optional<double>(const SweepRun&)> value;
  /// A further line for a point's tip, with %1 for the value.
  QString tip;
  std::function<std::optional<Extent>(const SweepRun&)> whiskers;
};

RunAxis cost_axis(CostAxis cost);
/// Titled as an estimate if any of these is.
RunAxis recall_axis(const Runs& runs);
/// The same axis for only those runs that `belongs` accepts.
RunAxis only(RunAxis axis, bool (*belongs)(const SweepRun&));

/// Says whether recall is exact, or from how large a sample.
QString truth_note(const Truth& truth);
/// A preset's title, with the flags that differ from it.
QString config_title(const Method& config, const Question& question);
/// The same, or "Auto".
QString curve_title(const SweepRun& run);
/// "99.2%", and for an estimate "about 99.2% (98.1% to 99.7%)".
QString recall_phrase(const RecallEstimate& recall);
/// "12.3 ms (12.1 ms to 13 ms over 9 runs, 2 threads)".
QString timing_phrase(const Timing& time);
QString run_tip(const SweepRun& run);
/// How these were measured, out of `wanted` runs. There is at least one.
QString timing_note(const Runs& runs, std::size_t wanted);

}  // namespace joinscope
