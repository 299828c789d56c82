#include "ui/analyse/timed_view.hpp"

#include <algorithm>

#include "ui/files/exports.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

/// Settings in a row that give the same recall share one label, such as "8–512".
void merge_labels(std::vector<ChartPoint>& points) {
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(first, points.end(),
                                  [&](const ChartPoint& point) { return point.y != first->y; });
    if (end - first > 1 && !first->label.isEmpty()) first->label += "–" + std::prev(end)->label;
    while (++first != end) first->label.clear();
  }
}

void show_as_pinned(ChartSeries& series, const QString& title) {
  series.name = tr("Pinned: %1").arg(title);
  series.style.colour = with_alpha(series.style.colour, 0.4);
  series.dashed = true;
  for (ChartPoint& point : series.points) {
    point.tip += '\n' + series.name;
    point.label.clear();
  }
}

}  // namespace

TimedView::TimedView(Bench& bench, Experiment experiment, int columns)
    : ExperimentView(bench, std::move(experiment)),
      columns_(columns),
      pin_button_(add_button(tr("Pin"),
                             tr("Keep these curves, to compare another index or threshold with"))),
      export_button_(add_button(tr("Export runs…"),
                                tr("Save every run as CSV, as joinscope-cli sweep prints it"))) {
  hint = tr("Point at a run for its figures, and click it to load its settings.");
  on_click(with_icon(pin_button_, "pin"), this, &TimedView::pin);
  on_click(export_button_, this, &TimedView::export_runs);
  connect(&bench.book, &RunBook::measured, this, &TimedView::redraw);
  connect(&bench.book, &RunBook::stopped, this, [this](const QString& reason) {
    if (isVisible()) halt(reason);
  });
}

ChartCard& TimedView::add_plot(const QString& name, const QString& heading, Plot plot) {
  const auto place = static_cast<int>(plots_.size());
  ChartCard& card = add_card(name, heading, place / columns_, place % columns_);
  // Loading draws the charts anew, so it gets a copy of the run.
  card.on_point([this](std::size_t id) { load(SweepRun(plotted_.at(id))); });
  plots_.emplace_back(&card, std::move(plot));
  return card;
}

void TimedView::ask() {
  asked_ = requests();
  const std::optional<RunRequest> marked = marked_request();
  if (marked && std::ranges::count(asked_, *marked) == 0) asked_.insert(asked_.begin(), *marked);
  bench_.book.want(asked_);
}

void TimedView::stop() {
  if (!std::exchange(asked_, {}).empty()) bench_.book.want({});
}

Runs TimedView::measured_runs() const {
  Runs runs;
  for (const RunRequest& request : requests()) {
    if (const SweepRun* run = bench_.book.find(request)) runs.push_back(*run);
  }
  return runs;
}

void TimedView::draw() {
  const Runs runs = measured_runs();
  pin_button_->setEnabled(!runs.empty());
  export_button_->setEnabled(!runs.empty());
  plotted_.clear();
  for (const auto& [card, plot] : plots_) {
    Figure figure = runs.empty() ? Figure() : plot(runs);
    const bool awaited = figure.chart.empty() && (busy() || figure.chart.empty_text.isEmpty());
    awaited ? await(*card) : card->present(std::move(figure));
  }
  if (!runs.empty()) set_note(timing_note(runs, requests().size()));
}

void TimedView::load(const SweepRun& run) {
  state_.set_config(run.config);
  if (!run.question.is_nearest()) state_.set_threshold(run.question.threshold());
  if (also_load) also_load(run);
  state_.notify(tr("Loaded %1").arg(config_title(run.config, run.question)));
}

void TimedView::pin() {
  QString title = to_qt(about(state_.project()->index_kind(state_.spec())).title);
  if (pins_name_question) {
    title += state_.spec().is_nearest()
                 ? tr(" for k = %1").arg(state_.question().k())
                 : tr(" at %1").arg(format_value(state_.threshold(), Unit::kPlain, 6));
  }
  bench_.lineup.pin({objectName(), title, measured_runs()});
}

void TimedView::export_runs() {
  std::string text = sweep_csv_header();
  for (const SweepRun& run : measured_runs()) text += sweep_csv_row(run);
  export_csv(*this, state_, objectName() + "-runs", text);
}

ChartPoint TimedView::linked(ChartPoint point, const SweepRun& run) {
  point.tip = run_tip(run) + point.tip;
  point.id = plotted_.size();
  plotted_.push_back(run);
  return point;
}

std::optional<ChartPoint> TimedView::point_of(const SweepRun& run, const RunAxis& x,
                                              const RunAxis& y) {
  const std::optional<double> across = x.value(run);
  const std::optional<double> up = y.value(run);
  if (!across || !up) return std::nullopt;
  ChartPoint point{*across, *up};
  if (!y.tip.isEmpty()) point.tip = '\n' + y.tip.arg(format_value(*up, y.axis.unit));
  if (x.whiskers) point.x_extent = x.whiskers(run);
  if (y.whiskers) point.y_extent = y.whiskers(run);
  return linked(std::move(point), run);
}

Chart TimedView::curves(const Runs& runs, const RunAxis& x, const RunAxis& y,
                        const Setting& setting) {
  const auto curves_of = [&](Runs all) {
    std::vector<ChartSeries> found;
    const auto curve_of = [&](SweepRun run) -> ChartSeries& {
      run.config = curve_config(run.config);
      const QString name = curve_name(run);
      const auto known = std::ranges::find(found, name, &ChartSeries::name);
      if (known != found.end()) return *known;
      found.push_back({name, Mark::kLine, curve_style(run.method), {}, 9});
      found.back().dashed = run.method != "auto" && run.config != nearest_preset(run.config).config;
      return found.back();
    };
    // The legend keeps the order of the requests.
    std::ranges::for_each(all, curve_of);
    setting ? std::ranges::stable_sort(all, {}, setting)
            : std::ranges::stable_sort(all, {}, x.value);
    for (const SweepRun& run : all) {
      std::optional<ChartPoint> point = point_of(run, x, y);
      if (!point) continue;
      if (setting && setting(run) > 0) point->label = QString::number(setting(run));
      curve_of(run).points.push_back(*point);
    }
    for (ChartSeries& series : found) merge_labels(series.points);
    return found;
  };
  Chart chart{x.axis, y.axis, curves_of(runs)};
  for (const Pin& pin : bench_.lineup.pins()) {
    if (pin.experiment != objectName()) continue;
    for (const ChartSeries& series : curves_of(pin.runs))
      show_as_pinned(chart.series.emplace_back(series), pin.title);
  }
  return chart;
}

}  // namespace joinscope
