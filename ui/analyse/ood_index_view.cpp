#include "ui/analyse/ood_index_view.hpp"

#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

constexpr std::array<std::size_t, 5> kOodBeams{1, 4, 16, 64, 256};

double width_of(const SweepRun& run) {
  return static_cast<double>(run.question.is_nearest() ? run.config.as_walk().ef
                                                       : run.config.as_walk().hybrid_beam);
}

}  // namespace

OodIndexView::OodIndexView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "ood-index", tr("An index for OOD queries"),
                tr("Does a graph that learns from queries beat a wider search?")),
      distances_(add_run_card("ood-index-distances", tr("Recall for the distances"), 0, 0)),
      time_(add_run_card("ood-index-time", tr("Recall for the time"), 0, 1)) {}

std::optional<QString> OodIndexView::objection() const {
  return needs_two_sets();
}

std::vector<RunRequest> OodIndexView::requests() const {
  const Question question = state_.question();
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
    grid.beams.assign(kOodBeams.begin(), kOodBeams.end());
    if (state_.workload().metric->is_true) {
      for (const char* method : {"mi-adapt", "mi-cross"}) add(method, IndexKind::kNsg);
    }
  }
  std::vector<RunRequest> all;
  for (const RunSpec& spec : plan_runs(grid)) all.push_back({spec, false, {.held_out = true}});
  return all;
}

Method OodIndexView::curve_config(Method config) const {
  if (!config.walks()) return config;
  config.walk().hybrid_beam = Walk().hybrid_beam;
  config.walk().ef = Walk().ef;
  return config;
}

QString OodIndexView::curve_name(const SweepRun& run) const {
  return run.config.merged()
             ? curve_title(run)
             : tr("%1 on %2").arg(curve_title(run), to_qt(about(run.build.kind).title));
}

void OodIndexView::load(const SweepRun& run) {
  TimedView::load(run);
  state_.set_index_kind(run.build.kind);
}

void OodIndexView::draw_cost(ChartCard& card, const std::vector<SweepRun>& runs, CostAxis axis) {
  Chart chart{axis == CostAxis::kTime ? time_axis() : distances_axis(), recall_axis(runs)};
  const auto place = [axis](const SweepRun& run) {
    ChartPoint point = recall_point(cost_of(run, axis), run);
    point.label = QString::number(width_of(run));
    if (axis == CostAxis::kTime) point.x_extent = {run.time.fastest, run.time.slowest};
    return point;
  };
  add_curves(chart, runs, place, width_of);
  for (ChartSeries& series : chart.series) {
    merge_labels(series.points);
    // One method walks two graphs here, and so needs a second look.
    if (series.name.endsWith(to_qt(about(IndexKind::kLearned).title)))
      series.style = {theme().colours().text, Marker::kStar};
  }
  if (axis == CostAxis::kTime) {
    return card.present(std::move(chart),
                        tr("The labels are beams. The learned graph has seen none of these %1.")
                            .arg(count_of_queries(runs.front().queries)));
  }

  std::vector<SweepRun> good = runs;
  std::erase_if(
      good, [this](const SweepRun& run) { return run.recall.value < state_.spec().target_recall; });
  std::ranges::stable_sort(good, {}, &SweepRun::distances);
  QStringList names;
  QStringList costs;
  for (SweepRun& run : good) {
    run.config = curve_config(run.config);
    if (names.contains(curve_name(run))) continue;
    names << curve_name(run);
    costs << QString("%1\u00A0%2")
                 .arg(names.back(), format_value(run.distances_per_query(), Unit::kPlain));
  }
  const QString target = format_percent(state_.spec().target_recall);
  card.present(std::move(chart), costs.empty()
                                     ? tr("None reaches %1.").arg(target)
                                     : tr("To reach %1: %2.").arg(target, costs.join(", ")));
}

void OodIndexView::draw_runs(const std::vector<SweepRun>& runs) {
  draw_cost(distances_, runs, CostAxis::kDistances);
  draw_cost(time_, runs, CostAxis::kTime);
}

}  // namespace joinscope
