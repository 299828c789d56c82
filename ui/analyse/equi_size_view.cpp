#include "ui/analyse/equi_size_view.hpp"

#include <algorithm>

#include "ui/render/format.hpp"

namespace joinscope {
namespace {

double queries_of(const SweepRun& run) {
  return static_cast<double>(run.queries);
}

}  // namespace

EquiSizeView::EquiSizeView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "equi-size", tr("Equi-size join"),
                tr("What if the queries are as many as the data?")),
      time_(add_run_card("equi-size-time", tr("Time"), 0, 0)),
      recall_(add_run_card("equi-size-recall", tr("Recall"), 0, 1)) {}

std::optional<QString> EquiSizeView::objection() const {
  if (state_.workload().data->rows() >= 32) return needs_threshold();
  return tr("This experiment splits the data in two, and there are too few rows for that.");
}

std::vector<RunRequest> EquiSizeView::requests() const {
  std::vector<RunSpec> specs = lineup_.contenders();
  // The paper's remedy for this case runs wherever the merged index does.
  const Preset& remedy = find_preset("mi-sws");
  if (lineup_.chosen("mi") && !lineup_.chosen("mi-sws"))
    specs.push_back({std::string(remedy.name), remedy.config, state_.question()});
  std::vector<RunRequest> all;
  for (const double ratio : {1.0 / 16, 1.0 / 4, 1.0}) {
    for (const RunSpec& spec : specs) all.push_back({spec, false, {.query_ratio = ratio}});
  }
  return all;
}

void EquiSizeView::draw_runs(const std::vector<SweepRun>& runs) {
  const ChartAxis queries{tr("Queries"), Unit::kCount, true};
  Chart time{queries, time_axis()};
  add_curves(
      time, runs, [](const SweepRun& run) { return time_point(queries_of(run), run); }, queries_of);
  time_.present(std::move(time),
                tr("Half of the data, %1 rows, is joined with rows of the other half.")
                    .arg(format_count(static_cast<double>(runs.front().data_rows))));

  Chart recall{queries, recall_axis(runs)};
  add_curves(
      recall, runs, [](const SweepRun& run) { return recall_point(queries_of(run), run); },
      queries_of);
  const SweepRun worst = std::ranges::min(
      runs, {}, [](const SweepRun& run) { return std::pair(-queries_of(run), run.recall.value); });
  recall_.present(std::move(recall), worst.recall.value == 1
                                         ? tr("No method misses a pair.")
                                         : tr("Lowest with %1: %2, at %3.")
                                               .arg(count_of_queries(worst.queries),
                                                    curve_title(worst), recall_text(worst.recall)));
}

}  // namespace joinscope
