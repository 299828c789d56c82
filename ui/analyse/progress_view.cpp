#include "ui/analyse/progress_view.hpp"

#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {

ProgressView::ProgressView(AppState& state, Lineup& lineup)
    : ExperimentView(state, "progress", tr("Matches against steps"),
                     tr("When does one query meet its matches?")),
      lineup_(lineup),
      card_(add_card("matches-by-step", tr("Matches found so far"), 0, 0)),
      job_(state.jobs(), tr("Tracing the query")) {
  watch(job_);
  connect(&lineup, &Lineup::changed, this, &ProgressView::refresh);
  connect(&state, &AppState::query_changed, this, &ProgressView::refresh);
}

std::optional<QString> ProgressView::objection() const {
  if (state_.query() != kNoRow) return std::nullopt;
  return tr("Select a query in Explore or in another experiment.");
}

void ProgressView::start() {
  Asked asked{state_.query(), lineup_.contenders()};
  std::erase_if(asked.runs, [](const RunSpec& run) { return !run.config || !run.config->walks(); });
  if (std::exchange(question_, asked) != asked) {
    stop();
    forget();
  }
  if (answer_ || busy() || asked.runs.empty()) return;
  job_.start(
      [project = *state_.project(), base = state_.spec(), asked](const Progress& progress) {
        const Question& question = asked.runs.front().question;
        const std::vector<Match> truth = project.truth(base)->of_query(question, asked.query);
        Answer answer{truth.size()};
        for (const RunSpec& run : asked.runs) {
          const JoinInputs inputs = project.prepare(run.applied_to(base), progress);
          answer.curves.push_back(
              trace_matches(inputs, *run.config, question, asked.query, truth, progress));
        }
        return answer;
      },
      [this](Answer answer) {
        answer_ = std::move(answer);
        redraw();
      },
      kSettleDelay);
}

void ProgressView::draw() {
  if (!answer_) return busy() ? card_.await(waiting_text()) : card_.clear(waiting_text());
  const auto matches = static_cast<double>(answer_->matches);
  Chart chart{{tr("Step"), Unit::kCount},
              {.title = tr("Matches found"),
               .unit = Unit::kCount,
               .low = 0,
               .high = std::max(matches, 1.0) * 1.05}};
  QStringList ends;
  for (std::size_t i = 0; i < answer_->curves.size(); ++i) {
    const RunSpec& run = question_.runs[i];
    const MatchCurve& curve = answer_->curves[i];
    ChartSeries line{.name = config_title(*run.config),
                     .mark = Mark::kCurve,
                     .style = curve_style(run.method),
                     .points = {{0, 0}},
                     .stepped = true};
    double found = 0;
    for (const std::size_t step : curve.found_at)
      line.points.push_back({static_cast<double>(step), ++found});
    line.points.push_back({static_cast<double>(curve.steps), found});
    ends << tr("%1\u00A0%2\u00A0in\u00A0%3")
                .arg(line.name, format_count(found), format_count(line.points.back().x));
    chart.series.insert(chart.series.end(),
                        {{line.name, Mark::kPoints, line.style, {line.points.back()}, 10}, line});
  }
  chart.rules = {{Qt::Horizontal, matches, tr("true matches"), theme().style(Role::kMatch).colour}};
  card_.present(
      std::move(chart),
      tr("Query %1 has %2. Found, and in how many steps: %3.")
          .arg(to_qt(fmt::to_string(id_of(*state_.workload().queries, question_.query))),
               format_count(matches, tr("true match"), tr("true matches")), ends.join(", ")));
  set_note(tr("A step is one distance computation. A marker shows where a search ends."));
}

}  // namespace joinscope
