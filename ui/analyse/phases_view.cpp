#include "ui/analyse/phases_view.hpp"

#include <algorithm>
#include <array>

#include "core/api/join.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

struct TimePart {
  QString name;
  double PhaseTimes::*seconds;
  QColor colour;
};

std::array<TimePart, 4> time_parts() {
  return {{{QObject::tr("Greedy"), &PhaseTimes::greedy, theme().style(Role::kGreedy).colour},
           {QObject::tr("Expansion"), &PhaseTimes::expansion, theme().style(Role::kMatch).colour},
           {QObject::tr("Ordering"), &PhaseTimes::ordering, theme().style(Role::kSeed).colour},
           {QObject::tr("The rest"), &PhaseTimes::other, theme().colours().data_cloud}}};
}

double greedy_share(const SweepRun& run) {
  return run.time.median > 0 ? run.phases->greedy / run.time.median : 0;
}

}  // namespace

PhasesView::PhasesView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "phases", tr("Where the time goes"),
                tr("Is the time spent finding the first match, or the others?")),
      bars_(add_run_card("phase-times", tr("At the current threshold"), 0, 0)),
      shares_(add_run_card("greedy-share", tr("The greedy phase across thresholds"), 0, 1)) {}

std::vector<RunRequest> PhasesView::requests() const {
  std::vector<double> thresholds = state_.advice()->ladder();
  std::erase(thresholds, state_.threshold());
  thresholds.insert(thresholds.begin(), state_.threshold());
  std::vector<RunRequest> all;
  for (const double threshold : thresholds) {
    for (const RunSpec& spec : plan_runs({lineup_.contenders(), {threshold}})) {
      if (!spec.config || spec.config->walks()) all.push_back({spec, true});  // else it has none
    }
  }
  return all;
}

void PhasesView::draw_bars(std::vector<SweepRun> runs) {
  std::erase_if(
      runs, [this](const SweepRun& run) { return run.question.threshold() != state_.threshold(); });
  if (runs.empty()) return bars_.await(waiting_text());
  Chart chart{{tr("Join time"), Unit::kSeconds}};
  for (const TimePart& part : time_parts())
    chart.series.push_back({part.name, Mark::kBars, {part.colour}});
  double longest = 0;
  for (const SweepRun& run : runs) {
    const auto row = static_cast<double>(chart.y.categories.size());
    chart.y.categories << curve_title(run);
    double start = 0;
    auto series = chart.series.begin();
    for (const TimePart& part : time_parts()) {
      const double seconds = (*run.phases).*part.seconds;
      const QString tip = QString("\n%1: %2").arg(part.name, format_value(seconds, Unit::kSeconds));
      (series++)->points.push_back(linked({.x = seconds,
                                           .y = row,
                                           .tip = tip,
                                           .x_extent = Extent{start, start + seconds},
                                           .y_extent = Extent{row - 0.25, row + 0.25}},
                                          run));
      start += seconds;
    }
    chart.series.back().points.back().label = format_value(run.time.median, Unit::kSeconds);
    longest = std::max(longest, start);
  }
  chart.x.high = longest * 1.12;  // room for the total
  const auto [least, most] = std::ranges::minmax(runs, {}, greedy_share);
  bars_.present(std::move(chart),
                tr("The greedy phase takes from %1 of the time (%2) to %3 (%4).")
                    .arg(format_value(greedy_share(least), Unit::kShare, 2), curve_title(least),
                         format_value(greedy_share(most), Unit::kShare, 2), curve_title(most)));
}

void PhasesView::draw_shares(const std::vector<SweepRun>& runs) {
  // The axis has its final length from the start.
  const std::vector<double> ladder = state_.advice()->ladder();
  Chart chart{
      {.title = tr("Threshold"), .low = ladder.front(), .high = ladder.back()},
      {.title = tr("Greedy phase's share of the time"), .unit = Unit::kShare, .low = 0, .high = 1}};
  const auto place = [](const SweepRun& run) -> std::optional<ChartPoint> {
    if (!run.phases) return std::nullopt;
    return ChartPoint{run.question.threshold(), greedy_share(run),
                      tr("\nGreedy: %1").arg(format_value(greedy_share(run), Unit::kShare))};
  };
  add_curves(chart, runs, place, threshold_of);
  chart.rules = {threshold_rule()};
  shares_.present(std::move(chart),
                  tr("The clock is read between the phases of a query, never inside one."));
}

void PhasesView::draw_runs(const std::vector<SweepRun>& runs) {
  draw_bars(runs);
  draw_shares(runs);
}

}  // namespace joinscope
