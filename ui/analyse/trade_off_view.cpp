#include "ui/analyse/trade_off_view.hpp"

#include <QComboBox>
#include <algorithm>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

bool has_knobs(const SweepRun& run) {
  return run.config.walks() && run.method != "auto";
}

bool any_run(const SweepRun& /*run*/) {
  return true;
}

bool on_beam_curve(const SweepRun& run) {
  return !has_knobs(run) || run.config.as_walk().convergence == Walk().convergence;
}

bool on_convergence_curve(const SweepRun& run) {
  return !has_knobs(run) || swept_beam(run.config.as_walk()) == swept_beam({});
}

}  // namespace

TradeOffView::TradeOffView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "trade-off", tr("Latency and recall"),
                tr("What does each method pay for its recall?")),
      axis_(new QComboBox),
      beams_(add_run_card("queue-sizes", {}, 0, 0)),
      convergences_(add_run_card("convergence", {}, 0, 1)) {
  name_cards();
  axis_->addItems({tr("Time"), tr("Distance computations")});
  add_control(tr("Cost"), axis_,
              tr("Counts of distances repeat exactly; times depend on the machine"));
  connect(axis_, &QComboBox::currentIndexChanged, this, &TradeOffView::redraw);
  connect(&state, &AppState::settings_changed, this, &TradeOffView::name_cards);
  connect(&state, &AppState::project_changed, this, &TradeOffView::name_cards);
}

std::vector<RunRequest> TradeOffView::requests() const {
  const std::vector<RunSpec> contenders = lineup_.contenders(curve_config(state_.config()));
  if (state_.spec().is_nearest()) return width_requests(contenders);
  std::vector<RunRequest> all;
  const auto add = [&](std::vector<std::size_t> beams, std::vector<std::size_t> convergences) {
    for (const RunSpec& spec :
         plan_runs({contenders, {state_.threshold()}, std::move(beams), std::move(convergences)})) {
      if (std::ranges::count(all, spec, &RunRequest::spec) == 0) all.push_back({spec});
    }
  };
  // A point of each method first; then all curves grow together.
  add({}, {});
  for (std::size_t i = 0; i < kSweptBeams.size(); ++i) {
    add({kSweptBeams.at(i)}, {});
    add({}, {kSweptConvergences.at(i)});
  }
  return all;
}

std::vector<RunRequest> TradeOffView::width_requests(const std::vector<RunSpec>& contenders) const {
  SweepGrid grid{.methods = contenders,
                 .efs = swept_widths(state_.spec().asked().k()),
                 .nprobes = {kSweptProbes.begin(), kSweptProbes.end()}};
  // A saved IVF index is what its owner has come to see, ticked or not.
  const Method saved = curve_config(library_config(state_.workload()));
  if (saved.probes() && std::ranges::count(contenders, saved, &RunSpec::config) == 0)
    grid.methods.insert(grid.methods.begin(),
                        {std::string(nearest_preset(saved).name), saved, state_.question()});
  std::vector<RunRequest> all;
  for (const RunSpec& spec : plan_runs(grid)) all.push_back({spec});
  return all;
}

Method TradeOffView::curve_config(Method config) const {
  if (config.walks()) {
    const Walk usual;
    config.walk().greedy_beam = usual.greedy_beam;
    config.walk().hybrid_beam = usual.hybrid_beam;
    config.walk().convergence = usual.convergence;
  }
  if (state_.spec().is_nearest()) config = with_width(config, 0);
  return config;
}

std::optional<RunRequest> TradeOffView::marked_request() const {
  const std::string method(nearest_preset(state_.config()).name);
  if (state_.config().exact() && !lineup_.affordable(method)) return std::nullopt;
  return RunRequest{{method, state_.config(), state_.question()}};
}

CostAxis TradeOffView::cost_axis() const {
  return axis_->currentIndex() == 0 ? CostAxis::kTime : CostAxis::kDistances;
}

ChartPoint TradeOffView::cost_point(const SweepRun& run) const {
  ChartPoint point = recall_point(cost_of(run, cost_axis()), run);
  if (cost_axis() == CostAxis::kTime) point.x_extent = {run.time.fastest, run.time.slowest};
  return point;
}

QString TradeOffView::verdict(const std::vector<SweepRun>& front) const {
  if (front.empty()) return {};
  const auto good = std::ranges::find_if(front, [this](const SweepRun& run) {
    return run.recall.value >= state_.spec().target_recall;
  });
  const SweepRun& best = good == front.end() ? front.back() : *good;
  const QString cost =
      cost_axis() == CostAxis::kTime
          ? format_value(best.time.median, Unit::kSeconds)
          : tr("%1 distances a query").arg(format_value(best.distances_per_query(), Unit::kPlain));
  return (good == front.end() ? tr("None reaches %4. Best: %1, with %2 in %3.")
                              : tr("Cheapest with %4 or more: %1, with %2 in %3."))
      .arg(config_title(best.config), recall_text(best.recall), cost,
           format_percent(state_.spec().target_recall));
}

void TradeOffView::draw_curves(ChartCard& card, std::vector<SweepRun> runs,
                               bool (*belongs)(const SweepRun&), const Knob& knob) {
  std::erase_if(runs, std::not_fn(belongs));
  const Colours& colours = theme().colours();
  Chart chart{cost_axis() == CostAxis::kTime ? time_axis() : distances_axis(), recall_axis(runs)};

  const std::vector<SweepRun> front = pareto_front(runs, cost_axis());
  ChartSeries halo{.name = tr("Pareto front"),
                   .style = {mix(colours.canvas, colours.muted, 0.2)},
                   .marker_size = 18,
                   .line_width = 4,
                   .hoverable = false,
                   .stepped = true};
  for (const SweepRun& run : front)
    halo.points.push_back({cost_of(run, cost_axis()), run.recall.value});
  chart.series.push_back(std::move(halo));

  const auto place = [&](const SweepRun& run) -> std::optional<ChartPoint> {
    if (!belongs(run)) return std::nullopt;
    ChartPoint point = cost_point(run);
    if (run.question.is_nearest() ? knob(run) > 0 : has_knobs(run))
      point.label = QString::number(knob(run));
    return point;
  };
  add_curves(chart, runs, place, knob);
  for (ChartSeries& series : chart.series) merge_labels(series.points);

  const std::optional<RunRequest> marked = marked_request();
  if (const SweepRun* current = marked ? book_.find(*marked) : nullptr) {
    chart.series.push_back({tr("Current"),
                            Mark::kPoints,
                            {colours.text, Marker::kRing},
                            {linked(cost_point(*current), *current)},
                            21});
  }
  card.present(std::move(chart), verdict(front));
}

void TradeOffView::draw_widths(const std::vector<SweepRun>& runs) {
  const auto width = [](const SweepRun& run) { return static_cast<double>(run.width); };
  draw_curves(beams_, runs, any_run, width);
  Chart chart{{tr("ef, or nprobe for cells"), Unit::kCount, true}, recall_axis(runs)};
  const auto place = [&](const SweepRun& run) {
    return run.width > 0 ? std::optional(recall_point(width(run), run)) : std::nullopt;
  };
  add_curves(chart, runs, place, width);
  const double target = state_.spec().target_recall;
  chart.rules = {{Qt::Horizontal, target, tr("target"), theme().colours().muted}};
  chart.empty_text = tr("Tick a method that searches an index.");
  const auto enough = std::ranges::find_if(
      runs, [&](const SweepRun& run) { return run.width > 0 && run.recall.value >= target; });
  convergences_.present(std::move(chart),
                        enough == runs.end() ? tr("None reaches %1.").arg(format_percent(target))
                                             : tr("%1 reaches %2 at %3 %4.")
                                                   .arg(to_qt(nearest_preset(enough->config).title),
                                                        recall_text(enough->recall),
                                                        to_qt(width_name(enough->config)))
                                                   .arg(enough->width));
}

void TradeOffView::name_cards() {
  const bool nearest = state_.spec().is_nearest();
  beams_.set_heading(nearest ? tr("Recall against cost") : tr("Over queue sizes 8 to 512"));
  convergences_.set_heading(nearest ? tr("Recall against the search's width")
                                    : tr("Over convergence thresholds 1 to 64"));
}

void TradeOffView::draw_runs(const std::vector<SweepRun>& runs) {
  if (state_.spec().is_nearest()) return draw_widths(runs);
  draw_curves(beams_, runs, on_beam_curve, [](const SweepRun& run) {
    return static_cast<double>(swept_beam(run.config.as_walk()));
  });
  draw_curves(convergences_, runs, on_convergence_curve, [](const SweepRun& run) {
    return static_cast<double>(run.config.as_walk().convergence);
  });
}

}  // namespace joinscope
