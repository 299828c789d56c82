#include "ui/analyse/trade_off_view.hpp"

#include <QComboBox>
#include <algorithm>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

bool has_knobs(const SweepRun& run) {
  return !run.config.exact && run.method != "auto";
}

bool on_beam_curve(const SweepRun& run) {
  return !has_knobs(run) || run.config.convergence == JoinConfig().convergence;
}

bool on_convergence_curve(const SweepRun& run) {
  return !has_knobs(run) || swept_beam(run.config) == swept_beam({});
}

/// Settings in a row that give the same recall share one label, such as "8–512".
void merge_labels(std::vector<ChartPoint>& points) {
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(first, points.end(),
                                  [&](const ChartPoint& point) { return point.y != first->y; });
    if (end - first > 1 && !first->label.isEmpty()) first->label += "–" + std::prev(end)->label;
    while (++first != end) first->label.clear();
  }
}

}  // namespace

TradeOffView::TradeOffView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "trade-off", tr("Latency and recall"),
                tr("What does each method pay for its recall?")),
      axis_(new QComboBox),
      beams_(add_run_card("queue-sizes", tr("Over queue sizes 8 to 512"), 0, 0)),
      convergences_(add_run_card("convergence", tr("Over convergence thresholds 1 to 64"), 0, 1)) {
  axis_->addItems({tr("Time"), tr("Distance computations")});
  add_control(tr("Cost"), axis_,
              tr("Counts of distances repeat exactly; times depend on the machine"));
  connect(axis_, &QComboBox::currentIndexChanged, this, &TradeOffView::redraw);
}

std::vector<RunRequest> TradeOffView::requests() const {
  const std::vector<RunSpec> contenders =
      lineup_.contenders(state_.threshold(), curve_config(state_.config()));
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

JoinConfig TradeOffView::curve_config(JoinConfig config) const {
  const JoinConfig usual;
  config.greedy_beam = usual.greedy_beam;
  config.hybrid_beam = usual.hybrid_beam;
  config.convergence = usual.convergence;
  return config;
}

std::optional<RunRequest> TradeOffView::marked_request() const {
  const std::string method(nearest_method(state_.config()).name);
  if (!lineup_.affordable(method)) return std::nullopt;
  return RunRequest{{method, state_.config(), state_.threshold()}};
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
    if (has_knobs(run)) point.label = QString::number(knob(run));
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

void TradeOffView::draw_runs(const std::vector<SweepRun>& runs) {
  draw_curves(beams_, runs, on_beam_curve,
              [](const SweepRun& run) { return static_cast<double>(swept_beam(run.config)); });
  draw_curves(convergences_, runs, on_convergence_curve,
              [](const SweepRun& run) { return static_cast<double>(run.config.convergence); });
}

}  // namespace joinscope
