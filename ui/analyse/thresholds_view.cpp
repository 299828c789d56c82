#include "ui/analyse/thresholds_view.hpp"

#include <QLineEdit>
#include <algorithm>
#include <cmath>

#include "core/api/join.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"

namespace joinscope {
namespace {

QString threshold_text(double threshold) {
  return QString::number(threshold, 'g', 8);
}

/// The largest ratio of `slow`'s time to `fast`'s at any one threshold where it reaches `target`.
QString speed_up_text(const std::vector<SweepRun>& runs, const char* fast, const char* slow,
                      double target) {
  const auto is = [](const SweepRun& run, const char* name) {
    return run.method == name && run.config == find_preset(name).config;
  };
  double best = 0;
  for (const SweepRun& one : runs) {
    for (const SweepRun& other : runs) {
      if (!is(one, fast) || !is(other, slow) ||
          one.question.threshold() != other.question.threshold() || one.recall.value < target)
        continue;
      best = std::max(best, other.time.median / one.time.median);
    }
  }
  if (best == 0) return {};
  return QObject::tr("%1: up to %2× the speed of %3, at the target recall.  ")
      .arg(to_qt(find_preset(fast).title), format_value(best, Unit::kPlain, 2),
           to_qt(find_preset(slow).title));
}

}  // namespace

ThresholdsView::ThresholdsView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "thresholds", tr("Across thresholds"),
                tr("What changes as the join grows?")),
      field_(new QLineEdit),
      time_(add_run_card("threshold-time", tr("Time"), 0, 0)),
      recall_(add_run_card("threshold-recall", tr("Recall"), 0, 1)),
      size_(add_run_card("threshold-size", tr("Join size"), 1, 0)),
      cache_(add_run_card("threshold-cache", tr("Memory of the work-sharing cache"), 1, 1)) {
  keep_width(field_, 230);
  add_control(
      tr("Thresholds"), field_,
      tr("Numbers with commas or spaces between them. Leave it empty for a choice from the data"));
  connect(field_, &QLineEdit::editingFinished, this, &ThresholdsView::read_thresholds);
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    if (!fresh) return;
    typed_.clear();
    field_->clear();
    field_->setPlaceholderText({});
  });
}

void ThresholdsView::read_thresholds() {
  if (!state_.advice()) return;
  std::vector<double> values;
  for (const QString& word : field_->text().replace(',', ' ').split(' ', Qt::SkipEmptyParts)) {
    bool is_number = false;
    const double value = word.toDouble(&is_number);
    if (!is_number || !std::isfinite(value) || value < 0) {
      return state_.notify(tr("“%1” is no threshold: type numbers, zero or more.").arg(word),
                           Severity::kWarning);
    }
    if (const auto warning = state_.advice()->memory_warning(value)) {
      return state_.notify(to_qt(*warning), Severity::kWarning);
    }
    if (std::ranges::count(values, value) == 0) values.push_back(value);
  }
  std::ranges::sort(values);
  if (std::exchange(typed_, values) != values) refresh();
}

std::vector<RunRequest> ThresholdsView::requests() const {
  std::vector<RunRequest> all;
  for (const double threshold : typed_.empty() ? state_.advice()->ladder() : typed_) {
    for (const RunSpec& spec : plan_runs({lineup_.contenders(), {threshold}}))
      all.push_back({spec});
  }
  return all;
}

Chart ThresholdsView::curves(const std::vector<SweepRun>& runs, ChartAxis y, const Placing& place) {
  Chart chart{{tr("Threshold")}, std::move(y)};
  const std::vector<RunRequest> all = requests();
  chart.x.low = all.front().spec.question.threshold();
  chart.x.high = all.back().spec.question.threshold();
  add_curves(chart, runs, place, threshold_of);
  if (state_.threshold() >= *chart.x.low && state_.threshold() <= *chart.x.high) {
    chart.rules = {threshold_rule()};
  }
  return chart;
}

void ThresholdsView::draw_runs(const std::vector<SweepRun>& runs) {
  QStringList advised;
  for (const double threshold : state_.advice()->ladder()) advised << threshold_text(threshold);
  field_->setPlaceholderText(advised.join(", "));

  time_.present(
      curves(runs, time_axis(),
             [](const SweepRun& run) { return time_point(run.question.threshold(), run); }),
      speed_up_text(runs, "mi", "hws", state_.spec().target_recall) +
          speed_up_text(runs, "sws", "hws", state_.spec().target_recall));

  const SweepRun& worst =
      *std::ranges::min_element(runs, {}, [](const SweepRun& run) { return run.recall.value; });
  recall_.present(
      curves(runs, recall_axis(runs),
             [](const SweepRun& run) { return recall_point(run.question.threshold(), run); }),
      worst.recall.value == 1
          ? tr("No method misses a pair.")
          : tr("Lowest: %1 at %2, with %3.")
                .arg(curve_title(worst), threshold_text(worst.question.threshold()),
                     recall_text(worst.recall)));

  const auto matches = [](const SweepRun& run) {
    return format_value(run.exact_pairs / std::max(static_cast<double>(run.queries), 1.0),
                        Unit::kPlain);
  };
  size_.present(
      curves(runs, {tr("Pairs found"), Unit::kCount, true},
             [](const SweepRun& run) {
               return ChartPoint{run.question.threshold(), static_cast<double>(run.pairs)};
             }),
      tr("From %1 to %2 true matches a query.").arg(matches(runs.front()), matches(runs.back())));

  Chart cache =
      curves(runs, {tr("Cache"), Unit::kBytes, true},
             [](const SweepRun& run) -> std::optional<ChartPoint> {
               if (run.cache_bytes == 0) return std::nullopt;
               const auto bytes = static_cast<double>(run.cache_bytes);
               return ChartPoint{run.question.threshold(), bytes,
                                 tr("\nCache: %1").arg(format_value(bytes, Unit::kBytes))};
             });
  cache.empty_text =
      busy() ? waiting_text() : tr("Only methods that share work keep a cache: tick HWS or SWS.");
  cache_.present(
      std::move(cache),
      tr("Summed over all queries. Hard sharing keeps every match, soft sharing one point."));
}

}  // namespace joinscope
