#include "ui/analyse/swap_view.hpp"

#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

double whole_cost(const SweepRun& run, CostAxis axis) {
  return axis == CostAxis::kTime ? run.time.median : static_cast<double>(run.distances);
}

/// For a swapped run whose counterpart has been measured.
std::optional<double> swap_gain(const std::vector<SweepRun>& runs, const SweepRun& swapped,
                                CostAxis axis) {
  if (!swapped.swapped || whole_cost(swapped, axis) == 0) return std::nullopt;
  const auto asked = std::ranges::find_if(runs, [&](const SweepRun& run) {
    return !run.swapped && run.question.threshold() == swapped.question.threshold() &&
           run.config == swapped.config;
  });
  if (asked == runs.end()) return std::nullopt;
  return whole_cost(*asked, axis) / whole_cost(swapped, axis);
}

}  // namespace

SwapView::SwapView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "swap", tr("Swapping the sides"),
                tr("Is it cheaper to let the data ask?")),
      time_(add_run_card("swap-time", tr("Gain in time"), 0, 0)),
      distances_(add_run_card("swap-distances", tr("Gain in distances"), 0, 1)),
      recall_(add_run_card("swap-recall", tr("Recall when swapped"), 0, 2)) {}

std::optional<QString> SwapView::objection() const {
  return state_.spec().is_nearest() ? needs_threshold() : needs_two_sets();
}

std::vector<RunRequest> SwapView::requests() const {
  SweepGrid grid{
      .methods = lineup_.contenders(), .thresholds = state_.advice()->ladder(), .both_ways = true};
  std::erase_if(grid.methods,
                [](const RunSpec& spec) { return !spec.config || !spec.config->walks(); });
  std::vector<RunRequest> all;
  for (const RunSpec& spec : plan_runs(grid)) all.push_back({spec});
  return all;
}

void SwapView::load(const SweepRun& run) {
  TimedView::load(run);
  state_.ask(state_.spec().swapped(), tr("Swapped the sides."));
}

void SwapView::draw_gain(ChartCard& card, const std::vector<SweepRun>& runs, CostAxis axis) {
  Chart chart{
      {tr("Threshold")},
      {.title = tr("Cost as asked over cost when swapped"), .log = true, .low = 0.5, .high = 2}};
  const auto place = [&](const SweepRun& run) -> std::optional<ChartPoint> {
    const auto gain = swap_gain(runs, run, axis);
    if (!gain) return std::nullopt;
    return ChartPoint{run.question.threshold(), *gain,
                      tr("\nSwapped: a gain of %1×").arg(format_value(*gain, Unit::kPlain, 2))};
  };
  add_curves(chart, runs, place, threshold_of);
  chart.rules = {{Qt::Horizontal, 1, tr("no gain"), theme().colours().muted}};
  chart.empty_text = waiting_text();

  const auto gain_at_target = [&](const SweepRun& run) {
    return run.recall.value < state_.spec().target_recall ? 0
                                                          : swap_gain(runs, run, axis).value_or(0);
  };
  const SweepRun best = std::ranges::max(runs, {}, gain_at_target);
  card.present(
      std::move(chart),
      gain_at_target(best) <= 1
          ? tr("No gain at the target recall.")
          : tr("Most: %1×, for %2 at %3.")
                .arg(format_value(gain_at_target(best), Unit::kPlain, 2), curve_title(best),
                     format_value(best.question.threshold(), Unit::kPlain, 6)));
}

void SwapView::draw_runs(const std::vector<SweepRun>& runs) {
  draw_gain(time_, runs, CostAxis::kTime);
  draw_gain(distances_, runs, CostAxis::kDistances);
  Chart recall{{tr("Threshold")}, recall_axis(runs)};
  const auto place = [](const SweepRun& run) {
    return run.swapped ? std::optional(recall_point(run.question.threshold(), run)) : std::nullopt;
  };
  add_curves(recall, runs, place, threshold_of);
  recall.empty_text = waiting_text();
  recall_.present(std::move(recall), tr("The true pairs are the same either way."));
}

}  // namespace joinscope
