// The experiments that widen the search, and plot its recall against its cost.

#include <algorithm>

#include "ui/analyse/experiments.hpp"
#include "ui/analyse/timed_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/method_box.hpp"

namespace joinscope {
namespace {

/// The method with the usual values for the settings that these experiments sweep.
Method without_widths(Method config, const Question& question) {
  if (config.walks()) {
    const Walk usual;
    config.walk().greedy_beam = usual.greedy_beam;
    config.walk().hybrid_beam = usual.hybrid_beam;
    config.walk().convergence = usual.convergence;
  }
  return question.is_nearest() ? with_width(config, 0) : config;
}

bool has_queues(const SweepRun& run) {
  return run.config.walks() && run.method != "auto";
}

/// One of the settings that a chart of the trade-off follows, and the runs that vary only that.
struct SweptSetting {
  std::size_t (*value)(const SweepRun&);
  bool (*belongs)(const SweepRun&);
};

constexpr SweptSetting kQueueSize{
    [](const SweepRun& run) { return has_queues(run) ? swept_beam(run.config.walk()) : 0; },
    [](const SweepRun& run) {
      return !has_queues(run) || run.config.walk().convergence == Walk().convergence;
    }};
constexpr SweptSetting kConvergence{
    [](const SweepRun& run) { return has_queues(run) ? run.config.walk().convergence : 0; },
    [](const SweepRun& run) {
      return !has_queues(run) || swept_beam(run.config.walk()) == swept_beam({});
    }};
constexpr SweptSetting kSearchWidth{[](const SweepRun& run) { return run.width; },
                                    [](const SweepRun& /*run*/) { return true; }};

RunRequests trade_off_requests(const Bench& bench) {
  const AppState& state = bench.state;
  const Question question = state.question();
  std::vector<RunSpec> methods = bench.lineup.contenders(without_widths(state.config(), question));
  if (question.is_nearest()) {
    // A saved IVF index is what its owner has come to see, ticked or not.
    const Method saved = without_widths(library_config(state.workload()), question);
    if (saved.probes() && std::ranges::count(methods, saved, &RunSpec::config) == 0)
      methods.insert(methods.begin(), {std::string(nearest_preset(saved).name), saved, question});
    return requests_of({.methods = methods,
                        .efs = swept_widths(question.k()),
                        .nprobes = {kSweptProbes.begin(), kSweptProbes.end()}});
  }
  // A point of each method comes first, and then all curves grow together.
  RunRequests all = requests_of({methods});
  for (std::size_t i = 0; i < kSweptBeams.size(); ++i) {
    add_requests(all, {.methods = methods, .beams = {kSweptBeams.at(i)}});
    add_requests(all, {.methods = methods, .convergences = {kSweptConvergences.at(i)}});
  }
  return all;
}

QString front_verdict(const Runs& front, CostAxis cost, double target) {
  if (front.empty()) return {};
  const auto good =
      std::ranges::find_if(front, [=](const SweepRun& run) { return run.recall.value >= target; });
  const SweepRun& best = good == front.end() ? front.back() : *good;
  const QString spent =
      cost == CostAxis::kTime
          ? format_value(best.time.median, Unit::kSeconds)
          : tr("%1 distances a query").arg(format_value(best.distances_per_query()));
  return (good == front.end() ? tr("None reaches %4. Best: %1, with %2 in %3.")
                              : tr("Cheapest with %4 or more: %1, with %2 in %3."))
      .arg(config_title(best.config, best.question), recall_phrase(best.recall), spent,
           format_percent(target));
}

/// The curves lie over their Pareto front, and a circle marks the settings in use.
Figure trade_off(TimedView& view, const Bench& bench, Runs runs, CostAxis cost,
                 const SweptSetting& setting) {
  std::erase_if(runs, std::not_fn(setting.belongs));
  const Colours& colours = theme().colours();
  const RunAxis x = cost_axis(cost);
  const RunAxis y = recall_axis(runs);
  Chart chart = view.curves(runs, x, only(y, setting.belongs), setting.value);

  const Runs front = pareto_front(runs, cost);
  ChartSeries halo{.name = tr("Pareto front"),
                   .style = {mix(colours.canvas, colours.muted, 0.2)},
                   .marker_size = 18,
                   .line_width = 4,
                   .hoverable = false,
                   .stepped = true};
  for (const SweepRun& run : front) halo.points.push_back({cost_of(run, cost), run.recall.value});
  chart.series.insert(chart.series.begin(), halo);

  const std::optional<RunRequest> marked = view.marked_request();
  if (const SweepRun* current = marked ? bench.book.find(*marked) : nullptr) {
    const Style circle{colours.text, Marker::kRing};
    chart.series.push_back(
        {tr("Current"), Mark::kPoints, circle, {*view.point_of(*current, x, y)}, 21});
  }
  return {chart, front_verdict(front, cost, bench.state.spec().target_recall)};
}

Figure recall_by_width(TimedView& view, const Runs& runs, double target) {
  const RunAxis width{{tr("ef, or nprobe for cells"), Unit::kCount, true},
                      [](const SweepRun& run) { return static_cast<double>(run.width); }};
  const auto searches = [](const SweepRun& run) { return run.width > 0; };
  Chart chart = view.curves(runs, only(width, searches), recall_axis(runs));
  chart.rules = {{Qt::Horizontal, target, tr("target"), theme().colours().muted}};
  chart.empty_text = tr("Tick a method that searches an index.");
  const auto enough = std::ranges::find_if(
      runs, [&](const SweepRun& run) { return searches(run) && run.recall.value >= target; });
  if (enough == runs.end()) return {chart, tr("None reaches %1.").arg(format_percent(target))};
  return {chart, tr("%1 reaches %2 at %3 %4.")
                     .arg(title_of(enough->config, enough->question), recall_phrase(enough->recall),
                          to_qt(width_name(enough->config)), QString::number(enough->width))};
}

RunRequests ood_index_requests(const AppState& state) {
  const Question question = state.question();
  SweepGrid grid;
  const auto add = [&](const std::string& method, IndexKind kind) {
    grid.methods.push_back(
        {method, find_preset(method).config, question, {{"kind", std::string(name_of(kind))}}});
  };
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kLearned})
    add(question.is_nearest() ? "inlj" : "inlj-hybrid", kind);
  if (question.is_nearest()) {
    grid.efs = swept_widths(question.k());
  } else {
    grid.beams = {1, 4, 16, 64, 256};
    if (state.workload().metric->is_true) {
      for (const char* method : {"mi-adapt", "mi-cross"}) add(method, IndexKind::kNsg);
    }
  }
  RunRequests all;
  add_requests(all, grid, {.held_out = true});
  return all;
}

/// The fewest distances a query with which each curve reaches `target`.
QString cheapest_text(const TimedView& view, Runs runs, double target) {
  std::ranges::stable_sort(runs, {}, &SweepRun::distances);
  QStringList names;
  QStringList costs;
  for (SweepRun& run : runs) {
    run.config = view.curve_config(run.config);
    if (run.recall.value < target || names.contains(view.curve_name(run))) continue;
    names << view.curve_name(run);
    costs << names.back() + "\u00A0" + format_value(run.distances_per_query());
  }
  return costs.empty() ? tr("None reaches %1.").arg(format_percent(target))
                       : tr("To reach %1: %2.").arg(format_percent(target), costs.join(", "));
}

}  // namespace

ExperimentView* make_trade_off_view(Bench& bench) {
  AppState& state = bench.state;
  auto* view = new TimedView(bench, {"trade-off", tr("Latency and recall"),
                                     tr("What does each method pay for its recall?")});
  const QComboBox* cost = view->add_choice(
      tr("Cost"), tr("Counts of distances repeat exactly; times depend on the machine"),
      {tr("Time"), tr("Distance computations")});
  view->requests = [&bench] { return trade_off_requests(bench); };
  view->curve_config = [&state](const Method& config) {
    return without_widths(config, state.question());
  };
  view->marked_request = [&]() -> std::optional<RunRequest> {
    if (state.config().exact() && bench.lineup.obstacle("exact")) return std::nullopt;
    return RunRequest{
        {std::string(nearest_preset(state.config()).name), state.config(), state.question()}};
  };
  const auto plot = [=, &bench](const Runs& runs, const SweptSetting& setting) {
    return trade_off(*view, bench, runs, static_cast<CostAxis>(cost->currentIndex()), setting);
  };
  ChartCard& left = view->add_plot("queue-sizes", {}, [plot, &state](const Runs& runs) {
    return plot(runs, state.spec().is_nearest() ? kSearchWidth : kQueueSize);
  });
  ChartCard& right = view->add_plot("convergence", {}, [=, &state](const Runs& runs) {
    return state.spec().is_nearest() ? recall_by_width(*view, runs, state.spec().target_recall)
                                     : plot(runs, kConvergence);
  });
  const auto name_cards = [&] {
    const bool nearest = state.spec().is_nearest();
    left.set_heading(nearest ? tr("Recall against cost") : tr("Over queue sizes 8 to 512"));
    right.set_heading(nearest ? tr("Recall against the search's width")
                              : tr("Over convergence thresholds 1 to 64"));
  };
  state.follow(view, name_cards, {&AppState::settings_changed, &AppState::project_changed});
  name_cards();
  return view;
}

ExperimentView* make_ood_index_view(Bench& bench) {
  AppState& state = bench.state;
  auto* view =
      new TimedView(bench, {"ood-index", tr("An index for OOD queries"),
                            tr("Does a graph that learns from queries beat a wider search?")});
  view->needs = {Need::kTwoSets};
  view->uses_lineup = false;
  view->requests = [&state] { return ood_index_requests(state); };
  view->curve_config = [](const Method& config) {
    return with_width(without_widths(config, {}), 0);
  };
  view->curve_name = [](const SweepRun& run) {
    if (run.config.merged()) return curve_title(run);
    return tr("%1 on %2").arg(curve_title(run), to_qt(about(run.build.kind).title));
  };
  view->also_load = [&state](const SweepRun& run) { state.set_index_kind(run.build.kind); };
  const auto curves = [view](const Runs& runs, CostAxis cost) {
    Chart chart = view->curves(runs, cost_axis(cost), recall_axis(runs), [](const SweepRun& run) {
      return (run.question.is_nearest() ? kSearchWidth : kQueueSize).value(run);
    });
    // One method walks two graphs here, and so needs a second look.
    for (ChartSeries& series : chart.series) {
      if (series.name.endsWith(to_qt(about(IndexKind::kLearned).title)))
        series.style = {theme().colours().text, Marker::kStar};
    }
    return chart;
  };
  view->add_plot("ood-index-distances", tr("Recall for the distances"),
                 [=, &state](const Runs& runs) {
                   return Figure{curves(runs, CostAxis::kDistances),
                                 cheapest_text(*view, runs, state.spec().target_recall)};
                 });
  view->add_plot("ood-index-time", tr("Recall for the time"), [=](const Runs& runs) {
    return Figure{curves(runs, CostAxis::kTime),
                  tr("The labels are beams. The learned graph has seen none of these %1.")
                      .arg(count_of_queries(runs.front().queries))};
  });
  return view;
}

}  // namespace joinscope
