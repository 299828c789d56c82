#include <algorithm>

#include "core/api/studies.hpp"
#include "ui/analyse/experiments.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

/// How many of its matches the selected query has met after each step, by each method.
class ProgressView : public ExperimentView {
 public:
  explicit ProgressView(Bench& bench)
      : ExperimentView(bench, {"progress", tr("Matches against work"),
                               tr("When does one query meet its matches?")}) {
    needs = {Need::kSelectedQuery};
    hint = tr("It follows the query that is selected in any workspace.");
    connect(&state_, &AppState::query_changed, this, &ProgressView::refresh);
  }

 private:
  struct Answer {
    std::size_t matches = 0;
    /// One for each method.
    std::vector<MatchCurve> curves;
  };

  void draw() override {
    const std::vector<RunSpec> runs = bench_.lineup.graph_contenders();
    const RowId query = state_.query();
    const auto work = [=](const Project& project, const JoinSpec& base, const Progress& progress) {
      const std::vector<Match> truth = true_matches(project, base, query);
      Answer answer{truth.size()};
      for (const RunSpec& run : runs) {
        const JoinInputs inputs = project.prepare(run.applied_to(base), progress);
        answer.curves.push_back(
            trace_matches(inputs, *run.config, run.question, query, truth, progress));
      }
      return answer;
    };
    const std::pair key(query, runs);
    const auto answer = runs.empty() ? answer_.peek(key) : answer_.ask(key, work);
    answer ? plot(runs, *answer) : await(card_);
  }

  void plot(const std::vector<RunSpec>& runs, const Answer& answer) {
    const auto matches = static_cast<double>(answer.matches);
    Chart chart{{tr("Distance computations"), Unit::kCount},
                {.title = tr("Matches found"), .unit = Unit::kCount, .low = 0}};
    chart.y.high = std::max(matches, 1.0) * 1.05;
    chart.rules = {
        {Qt::Horizontal, matches, tr("true matches"), theme().style(Role::kMatch).colour}};
    QStringList ends;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const MatchCurve& curve = answer.curves[i];
      ChartSeries line{config_title(*runs[i].config, runs[i].question),
                       Mark::kCurve,
                       curve_style(runs[i].method),
                       {{0, 0}}};
      line.stepped = true;
      double found = 0;
      for (const std::size_t step : curve.found_at)
        line.points.push_back({static_cast<double>(step), ++found});
      line.points.push_back({static_cast<double>(curve.steps), found});
      ends << tr("%1\u00A0%2\u00A0with\u00A0%3")
                  .arg(line.name, format_count(found), format_count(curve.steps));
      chart.series.insert(chart.series.end(),
                          {{line.name, Mark::kPoints, line.style, {line.points.back()}, 10}, line});
    }
    const QString query = row_title(state_.workload(), {Side::kQuery, state_.query()});
    card_.present(
        {chart, tr("%1 has %2. Found, and with how many distances: %3.")
                    .arg(query, format_count(matches, tr("true match"), tr("true matches")),
                         ends.join(", "))});
    set_note(tr("A marker shows where a search ends."));
  }

  ChartCard& card_ = add_card("matches-by-step", tr("Matches found so far"), 0, 0);
  Result<Answer> answer_{this, tr("Tracing the query"), kSliderDelay};
};

}  // namespace

ExperimentView* make_progress_view(Bench& bench) {
  return new ProgressView(bench);
}

}  // namespace joinscope
