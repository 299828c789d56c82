#include "ui/analyse/timed_view.hpp"

#include <QPushButton>
#include <algorithm>

#include "core/api/experiments.hpp"
#include "core/api/files.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

QString threads_text(int threads) {
  return threads == 1 ? QObject::tr("1 thread") : QObject::tr("%1 threads").arg(threads);
}

QString run_tip(const SweepRun& run) {
  const QString title = config_title(run.config);
  return QObject::tr("%1\n%2: %3 pairs, recall %4\n%5\n%6 distances a query, %7 data rows")
      .arg(run.method == "auto" ? QObject::tr("Auto: %1").arg(title) : title,
           run.question.is_nearest()
               ? QObject::tr("k = %1").arg(run.question.k())
               : QObject::tr("Threshold %1")
                     .arg(format_value(run.question.threshold(), Unit::kPlain, 6)),
           format_value(static_cast<double>(run.pairs), Unit::kCount), recall_text(run.recall),
           timing_text(run.time), format_value(run.distances_per_query(), Unit::kPlain),
           format_value(static_cast<double>(run.data_rows), Unit::kCount));
}

/// The runs by curve, in the order in which the curves first appear.
std::vector<std::vector<SweepRun>> runs_by_curve(
    const std::vector<SweepRun>& runs, const std::function<QString(const SweepRun&)>& name) {
  std::vector<std::vector<SweepRun>> curves;
  QStringList titles;
  for (const SweepRun& run : runs) {
    const QString title = name(run);
    if (!titles.contains(title)) titles << title;
    curves.resize(titles.size());
    curves[titles.indexOf(title)].push_back(run);
  }
  return curves;
}

bool any_estimated(const std::vector<SweepRun>& runs) {
  return std::ranges::any_of(runs, [](const SweepRun& run) { return run.recall.estimated; });
}

/// Whether so many times are spread so widely that their ranking may be chance.
bool times_are_noisy(const std::vector<SweepRun>& runs) {
  const auto noisy = [](const SweepRun& run) { return run.time.slowest > 2 * run.time.fastest; };
  return 4 * std::ranges::count_if(runs, noisy) > std::ssize(runs);
}

QString timing_note(const std::vector<SweepRun>& runs, std::size_t wanted) {
  const auto [least, most] =
      std::ranges::minmax(runs, {}, [](const SweepRun& run) { return run.time.repeats; });
  const QString repeats =
      least.time.repeats == most.time.repeats
          ? QString::number(most.time.repeats)
          : QObject::tr("%1 to %2").arg(least.time.repeats).arg(most.time.repeats);
  QString note =
      QObject::tr(
          "%1 of %2 joins measured. A time is the median of %3 runs on %4; whiskers span them. ")
          .arg(runs.size())
          .arg(wanted)
          .arg(repeats, threads_text(most.time.threads));
  note += any_estimated(runs)
              ? QObject::tr("Recall is estimated from a sample, with its 95% interval.")
              : QObject::tr("Recall is exact.");
  if (times_are_noisy(runs))
    note += QObject::tr(" Times vary widely here: trust the distance counts.");
  return note;
}

}  // namespace

QString curve_title(const SweepRun& run) {
  return run.method == "auto" ? QObject::tr("Auto") : config_title(run.config);
}

void merge_labels(std::vector<ChartPoint>& points) {
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(first, points.end(),
                                  [&](const ChartPoint& point) { return point.y != first->y; });
    if (end - first > 1 && !first->label.isEmpty()) first->label += "–" + std::prev(end)->label;
    while (++first != end) first->label.clear();
  }
}

QString recall_text(const RecallEstimate& recall) {
  const auto share = [](double value) { return format_value(value, Unit::kShare); };
  if (!recall.estimated) return share(recall.value);
  return QObject::tr("about %1 (%2 to %3)")
      .arg(share(recall.value), share(recall.low), share(recall.high));
}

QString timing_text(const Timing& time) {
  const auto seconds = [](double value) { return format_value(value, Unit::kSeconds); };
  if (time.repeats == 0)
    return QObject::tr("%1, as recorded at the time").arg(seconds(time.median));
  return QObject::tr("%1 (%2 to %3 over %4 runs, %5)")
      .arg(seconds(time.median), seconds(time.fastest), seconds(time.slowest),
           QString::number(time.repeats), threads_text(time.threads));
}

ChartPoint time_point(double x, const SweepRun& run) {
  return {.x = x, .y = run.time.median, .y_extent = Extent{run.time.fastest, run.time.slowest}};
}

ChartPoint recall_point(double x, const SweepRun& run) {
  ChartPoint point{x, run.recall.value};
  if (run.recall.estimated) point.y_extent = {run.recall.low, run.recall.high};
  return point;
}

ChartAxis time_axis() {
  return {QObject::tr("Join time"), Unit::kSeconds, true};
}

ChartAxis distances_axis() {
  return {QObject::tr("Distance computations a query"), Unit::kPlain, true};
}

ChartAxis recall_axis(const std::vector<SweepRun>& runs) {
  return {.title = any_estimated(runs) ? QObject::tr("Recall (estimate)") : QObject::tr("Recall"),
          .unit = Unit::kShare,
          .low = 0.99,
          .high = 1};
}

TimedView::TimedView(AppState& state, RunBook& book, Lineup& lineup, const QString& name,
                     QString title, const QString& question)
    : ExperimentView(state, name, std::move(title), question),
      book_(book),
      lineup_(lineup),
      pin_button_(add_button(tr("Pin"),
                             tr("Keep these curves, to compare another index or threshold with"))),
      export_button_(add_button(tr("Export runs…"),
                                tr("Save every run as CSV, as joinscope-cli sweep prints it"))) {
  pin_button_->setIcon(icon("pin"));
  connect(pin_button_, &QPushButton::clicked, this,
          [this] { lineup_.pin(objectName(), pin_detail(), measured_runs()); });
  connect(export_button_, &QPushButton::clicked, this, &TimedView::export_runs);
  connect(&lineup, &Lineup::changed, this, &TimedView::refresh);
  connect(&book, &RunBook::measured, this, &TimedView::redraw);

  connect(&book, &RunBook::stopped, this, [this](const QString& reason) {
    if (isVisible()) halt(reason);
  });
}

QString TimedView::pin_detail() const {
  if (state_.spec().is_nearest()) return tr("for k = %1").arg(state_.spec().asked().k());
  return tr("at %1").arg(format_value(state_.threshold(), Unit::kPlain, 6));
}

std::vector<RunRequest> TimedView::all_requests() const {
  std::vector<RunRequest> all = requests();
  const std::optional<RunRequest> marked = marked_request();
  if (marked && std::ranges::count(all, *marked) == 0) all.insert(all.begin(), *marked);
  return all;
}

void TimedView::start() {
  asked_ = all_requests();
  book_.want(asked_);
}

void TimedView::stop() {
  if (!std::exchange(asked_, {}).empty()) book_.want({});
}

void TimedView::forget() {
  book_.forget(asked_);
}

std::vector<SweepRun> TimedView::measured_runs() const {
  std::vector<SweepRun> runs;
  for (const RunRequest& request : requests()) {
    if (const SweepRun* run = book_.find(request)) runs.push_back(*run);
  }
  return runs;
}

void TimedView::draw() {
  const std::vector<SweepRun> runs = measured_runs();
  pin_button_->setEnabled(!runs.empty());
  export_button_->setEnabled(!runs.empty());
  if (runs.empty()) {
    for (ChartCard* card : run_cards_) {
      busy() ? card->await(waiting_text()) : card->clear(waiting_text());
    }
    return;
  }
  plotted_.clear();
  draw_runs(runs);
  set_note(timing_note(runs, requests().size()));
}

void TimedView::export_runs() {
  std::string text = sweep_csv_header();
  for (const SweepRun& run : measured_runs()) text += sweep_csv_row(run);
  export_file(this, state_, objectName() + "-runs", "csv",
              [&](const QString& file) { write_file(to_path(file), text); });
}

ChartCard& TimedView::add_run_card(const QString& name, const QString& heading, int row,
                                   int column) {
  ChartCard& card = *run_cards_.emplace_back(&add_card(name, heading, row, column));
  connect(&card.view(), &ChartView::point_clicked, this, [this](std::size_t id) {
    const SweepRun run = plotted_.at(id);  // a copy, as each setter draws anew
    load(run);
    state_.notify(tr("Loaded %1").arg(config_title(run.config)));
  });
  return card;
}

QString TimedView::curve_name(const SweepRun& run) const {
  return curve_title(run);
}

void TimedView::load(const SweepRun& run) {
  state_.set_config(run.config);
  if (!run.question.is_nearest()) state_.set_threshold(run.question.threshold());
}

ChartPoint TimedView::linked(ChartPoint point, const SweepRun& run) {
  point.tip = run_tip(run) + point.tip;
  point.id = plotted_.size();
  plotted_.push_back(run);
  return point;
}

void TimedView::add_curves(Chart& chart, const std::vector<SweepRun>& runs, const Placing& place,
                           const Knob& knob) {
  const auto plain = [this](SweepRun run) {
    run.config = curve_config(run.config);
    return run;
  };
  const auto name = [&](const SweepRun& run) { return curve_name(plain(run)); };
  const auto series_of = [&](std::vector<SweepRun> curve) {
    std::ranges::stable_sort(curve, {}, knob);
    const SweepRun first = plain(curve.front());
    ChartSeries series{curve_name(first), Mark::kLine, curve_style(first.method), {}, 9};
    series.dashed = first.method != "auto" && first.config != nearest_preset(first.config).config;

    for (const SweepRun& run : curve) {
      if (const auto point = place(run)) series.points.push_back(linked(*point, run));
    }
    return series;
  };
  for (const auto& curve : runs_by_curve(runs, name)) chart.series.push_back(series_of(curve));
  for (const Pin& pin : lineup_.pins()) {
    if (pin.experiment != objectName()) continue;
    for (const auto& curve : runs_by_curve(pin.runs, name)) {
      ChartSeries& series = chart.series.emplace_back(series_of(curve));
      series.name = tr("Pinned: %1").arg(pin.title);
      series.style.colour = with_alpha(series.style.colour, 0.4);
      series.dashed = true;
      for (ChartPoint& point : series.points) {
        point.tip += '\n' + series.name;
        point.label.clear();
      }
    }
  }
}

ChartRule TimedView::threshold_rule() const {
  return {Qt::Vertical, state_.threshold(), tr("current"), theme().colours().muted};
}

}  // namespace joinscope
