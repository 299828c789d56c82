// The experiments that run across thresholds.

#include <QLineEdit>
#include <algorithm>
#include <cmath>

#include "core/api/project.hpp"
#include "ui/analyse/experiments.hpp"
#include "ui/analyse/timed_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"

namespace joinscope {
namespace {

QString threshold_text(double threshold) {
  return QString::number(threshold, 'g', 8);
}

/// The axis spans `thresholds` from the start, and a line marks the `current` one if it is there.
Chart threshold_curves(TimedView& view, const Runs& runs, const RunAxis& y,
                       const std::vector<double>& thresholds, std::optional<double> current = {}) {
  const auto [low, high] = std::ranges::minmax(thresholds);
  const RunAxis x{{.title = tr("Threshold"), .low = low, .high = high},
                  [](const SweepRun& run) { return run.question.stored().first; }};
  Chart chart = view.curves(runs, x, y);
  if (current >= low && current <= high)
    chart.rules = {{Qt::Vertical, *current, tr("current"), theme().colours().muted}};
  return chart;
}

/// The thresholds that the user has typed, or else those of the advice.
class ThresholdsField : public QLineEdit {
 public:
  ThresholdsField(AppState& state, ExperimentView& view) : state_(state) {
    keep_width(this, 230);
    connect(this, &QLineEdit::editingFinished, this, [this, &view] {
      const auto values = read();
      if (values && std::exchange(typed_, *values) != *values) view.refresh();
    });
    connect(&state, &AppState::project_changed, this, [this](bool fresh) {
      if (!fresh) return;
      typed_.clear();
      clear();
      setPlaceholderText({});
    });
    connect(&state, &AppState::advice_changed, this, [this] {
      QStringList advised;
      if (state_.advice())
        std::ranges::transform(state_.advice()->ladder(), std::back_inserter(advised),
                               threshold_text);
      setPlaceholderText(advised.join(", "));
    });
  }

  [[nodiscard]] std::vector<double> thresholds() const {
    return typed_.empty() ? state_.advice()->ladder() : typed_;
  }

 private:
  /// Tells the user of a word that it cannot take.
  std::optional<std::vector<double>> read() {
    if (!state_.advice()) return std::nullopt;
    std::set<double> values;
    for (const QString& word : text().replace(',', ' ').split(' ', Qt::SkipEmptyParts)) {
      bool is_number = false;
      const double value = word.toDouble(&is_number);
      const QString problem =
          is_number && std::isfinite(value) && value >= 0
              ? to_qt(state_.advice()->memory_warning(value).value_or(""))
              : tr("“%1” is no threshold: type numbers, zero or more.").arg(word);
      if (!problem.isEmpty()) {
        state_.notify(problem, Severity::kWarning);
        return std::nullopt;
      }
      values.insert(value);
    }
    return std::vector(values.begin(), values.end());
  }

  AppState& state_;
  std::vector<double> typed_;
};

/// The largest ratio of HWS's time to `method`'s, at any one threshold where it reaches `target`.
QString speed_up_text(const Runs& runs, const Preset& method, double target) {
  const Preset& baseline = find_preset("hws");
  const auto is = [](const SweepRun& run, const Preset& preset) {
    return run.method == preset.name && run.config == preset.config;
  };
  double best = 0;
  for (const SweepRun& fast : runs) {
    if (!is(fast, method) || fast.recall.value < target) continue;
    for (const SweepRun& slow : runs) {
      if (is(slow, baseline) && slow.question == fast.question)
        best = std::max(best, slow.time.median / fast.time.median);
    }
  }
  if (best == 0) return {};
  return tr("%1: up to %2× the speed of %3, at the target recall.  ")
      .arg(to_qt(method.title), format_value(best, Unit::kPlain, 2), to_qt(baseline.title));
}

std::optional<double> greedy_share(const SweepRun& run) {
  if (!run.phases) return std::nullopt;
  return run.time.median > 0 ? run.phases->greedy / run.time.median : 0;
}

/// A bar for each run at `question`, in which its phases lie end to end.
Figure phase_bars(TimedView& view, Runs runs, const Question& question) {
  std::erase_if(runs, [&](const SweepRun& run) { return run.question != question; });
  if (runs.empty()) return {};
  Chart chart{{tr("Join time"), Unit::kSeconds}};
  chart.series = {{tr("Greedy"), Mark::kBars, {theme().style(Role::kGreedy).colour}},
                  {tr("Expansion"), Mark::kBars, {theme().style(Role::kMatch).colour}},
                  {tr("Ordering"), Mark::kBars, {theme().style(Role::kSeed).colour}},
                  {tr("The rest"), Mark::kBars, {theme().colours().data_cloud}}};
  for (const SweepRun& run : runs) {
    const auto row = static_cast<double>(chart.y.categories.size());
    chart.y.categories << curve_title(run);
    const auto [greedy, expansion, ordering, other] = *run.phases;
    double end = 0;
    auto series = chart.series.begin();
    for (const double seconds : {greedy, expansion, ordering, other}) {
      ChartPoint bar{seconds, row,
                     '\n' + series->name + ": " + format_value(seconds, Unit::kSeconds)};
      bar.x_extent = {end, end + seconds};
      bar.y_extent = {row - 0.25, row + 0.25};
      (series++)->points.push_back(view.linked(bar, run));
      end += seconds;
    }
    chart.series.back().points.back().label = format_value(run.time.median, Unit::kSeconds);
    chart.x.high = std::max(chart.x.high.value_or(0), end * 1.12);  // room for the total
  }
  const auto [least, most] = std::ranges::minmax(runs, {}, greedy_share);
  return {chart, tr("The greedy phase takes from %1 of the time (%2) to %3 (%4).")
                     .arg(format_value(*greedy_share(least), Unit::kShare, 2), curve_title(least),
                          format_value(*greedy_share(most), Unit::kShare, 2), curve_title(most))};
}

/// The cost as asked over the cost when swapped, for a swapped run whose counterpart is measured.
std::optional<double> swap_gain(const Runs& runs, const SweepRun& swapped, CostAxis cost) {
  const auto whole_cost = [cost](const SweepRun& run) {
    return cost == CostAxis::kTime ? run.time.median : static_cast<double>(run.distances);
  };
  const auto asked = std::ranges::find_if(runs, [&](const SweepRun& run) {
    return !run.swapped && run.question == swapped.question && run.config == swapped.config;
  });
  if (!swapped.swapped || whole_cost(swapped) == 0 || asked == runs.end()) return std::nullopt;
  return whole_cost(*asked) / whole_cost(swapped);
}

Figure swap_gains(TimedView& view, const AppState& state, const Runs& runs, CostAxis cost) {
  const RunAxis gain{
      {.title = tr("Cost as asked over cost when swapped"), .log = true, .low = 0.5, .high = 2},
      [&](const SweepRun& run) { return swap_gain(runs, run, cost); },
      tr("Swapped: a gain of %1×")};
  Chart chart = threshold_curves(view, runs, gain, state.advice()->ladder());
  chart.rules = {{Qt::Horizontal, 1, tr("no gain"), theme().colours().muted}};
  const auto gain_at_target = [&](const SweepRun& run) {
    return run.recall.value < state.spec().target_recall ? 0 : gain.value(run).value_or(0);
  };
  const SweepRun best = std::ranges::max(runs, {}, gain_at_target);
  if (gain_at_target(best) <= 1) return {chart, tr("No gain at the target recall.")};
  return {chart, tr("Most: %1×, for %2 at %3.")
                     .arg(format_value(gain_at_target(best), Unit::kPlain, 2), curve_title(best),
                          format_value(best.question.threshold(), Unit::kPlain, 6))};
}

}  // namespace

ExperimentView* make_thresholds_view(Bench& bench) {
  AppState& state = bench.state;
  auto* view = new TimedView(
      bench, {"thresholds", tr("Across thresholds"), tr("What changes as the join grows?")});
  auto* field = new ThresholdsField(state, *view);
  view->add_control(
      tr("Thresholds"),
      tr("Numbers with commas or spaces between them. Leave it empty for a choice from the data"),
      field);
  view->needs = {Need::kThreshold};
  view->pins_name_question = false;
  view->requests = [&bench, field] {
    return requests_of({bench.lineup.contenders(), field->thresholds()});
  };
  const auto curves = [=, &state](const Runs& runs, const RunAxis& y) {
    return threshold_curves(*view, runs, y, field->thresholds(), state.threshold());
  };
  view->add_plot("threshold-time", tr("Time"), [curves, &state](const Runs& runs) {
    const double target = state.spec().target_recall;
    return Figure{curves(runs, cost_axis(CostAxis::kTime)),
                  speed_up_text(runs, find_preset("mi"), target) +
                      speed_up_text(runs, find_preset("sws"), target)};
  });
  view->add_plot("threshold-recall", tr("Recall"), [curves](const Runs& runs) {
    const SweepRun worst =
        std::ranges::min(runs, {}, [](const SweepRun& run) { return run.recall.value; });
    return Figure{curves(runs, recall_axis(runs)),
                  worst.recall.value == 1
                      ? tr("No method misses a pair.")
                      : tr("Lowest: %1 at %2, with %3.")
                            .arg(curve_title(worst), threshold_text(worst.question.threshold()),
                                 recall_phrase(worst.recall))};
  });
  view->add_plot("threshold-size", tr("Join size"), [curves](const Runs& runs) {
    const auto pairs = [](const SweepRun& run) { return static_cast<double>(run.pairs); };
    const auto matches = [](const SweepRun& run) {
      return format_value(run.exact_pairs / std::max(static_cast<double>(run.queries), 1.0));
    };
    return Figure{
        curves(runs, {{tr("Pairs found"), Unit::kCount, true}, pairs}),
        tr("From %1 to %2 true matches a query.").arg(matches(runs.front()), matches(runs.back()))};
  });
  view->add_plot(
      "threshold-cache", tr("Memory of the work-sharing cache"), [curves](const Runs& runs) {
        const RunAxis cache{
            {tr("Cache"), Unit::kBytes, true},
            [](const SweepRun& run) { return static_cast<double>(run.cache_bytes); },
            tr("Cache: %1")};
        Chart chart =
            curves(runs, only(cache, [](const SweepRun& run) { return run.cache_bytes > 0; }));
        chart.empty_text = tr("Only methods that share work keep a cache: tick HWS or SWS.");
        return Figure{chart, tr("Summed over all queries. Hard sharing keeps "
                                "every match, soft sharing one point.")};
      });
  return view;
}

ExperimentView* make_phases_view(Bench& bench) {
  AppState& state = bench.state;
  auto* view =
      new TimedView(bench, {"phases", tr("Where the time goes"),
                            tr("Is the time spent finding the first match, or the others?")});
  view->needs = {Need::kThreshold};
  const auto thresholds = [&state] {
    std::vector<double> all = state.advice()->ladder();
    std::erase(all, state.threshold());
    all.insert(all.begin(), state.threshold());
    return all;
  };
  view->requests = [&bench, thresholds] {
    RunRequests all = requests_of({bench.lineup.contenders(), thresholds()});
    // Only a search of a graph has phases, and `auto` may choose one.
    std::erase_if(all,
                  [](const RunRequest& one) { return !one.spec.config.value_or(Walk()).walks(); });
    for (RunRequest& request : all) request.phases = true;
    return all;
  };
  view->add_plot("phase-times", tr("At the current threshold"), [view, &state](const Runs& runs) {
    return phase_bars(*view, runs, state.question());
  });
  view->add_plot(
      "greedy-share", tr("The greedy phase across thresholds"), [=, &state](const Runs& runs) {
        const RunAxis share{{tr("Greedy phase's share of the time"), Unit::kShare, false, 0, 1},
                            greedy_share,
                            tr("Greedy: %1")};
        return Figure{threshold_curves(*view, runs, share, thresholds(), state.threshold()),
                      tr("The clock is read between the phases of a query, never inside one.")};
      });
  return view;
}

ExperimentView* make_swap_view(Bench& bench) {
  AppState& state = bench.state;
  auto* view = new TimedView(
      bench, {"swap", tr("Swapping the sides"), tr("Is it cheaper to let the data ask?")}, 3);
  view->needs = {Need::kThreshold, Need::kTwoSets};
  view->pins_name_question = false;
  view->requests = [&bench] {
    return requests_of({.methods = bench.lineup.graph_contenders(),
                        .thresholds = bench.state.advice()->ladder(),
                        .both_ways = true});
  };
  view->also_load = [&state](const SweepRun& /*run*/) {
    state.ask(state.spec().swapped(), tr("Swapped the sides."));
  };
  const auto gains = [view, &state](CostAxis cost) {
    return [=, &state](const Runs& runs) { return swap_gains(*view, state, runs, cost); };
  };
  view->add_plot("swap-time", tr("Gain in time"), gains(CostAxis::kTime));
  view->add_plot("swap-distances", tr("Gain in distances"), gains(CostAxis::kDistances));
  view->add_plot("swap-recall", tr("Recall when swapped"), [view, &state](const Runs& runs) {
    const RunAxis recall = only(recall_axis(runs), [](const SweepRun& run) { return run.swapped; });
    return Figure{threshold_curves(*view, runs, recall, state.advice()->ladder()),
                  tr("The true pairs are the same either way.")};
  });
  return view;
}

}  // namespace joinscope
