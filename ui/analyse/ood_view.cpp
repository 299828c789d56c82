#include "ui/analyse/ood_view.hpp"

#include <QDoubleSpinBox>
#include <algorithm>
#include <cmath>

#include "core/api/project.hpp"
#include "ui/analyse/ood_charts.hpp"
#include "ui/render/format.hpp"

namespace joinscope {
namespace {

QString prediction_text(const std::optional<double>& power, const OodStudy& study) {
  const Recall bfs = pooled_recall(study.bfs);
  if (power) {
    return QObject::tr("Queries with a BFS miss score higher %1 of the time; chance is 50%.")
        .arg(format_value(*power, Unit::kShare, 2));
  }
  if (bfs.total == 0) return {};
  return bfs.found == bfs.total
             ? QObject::tr("BFS finds every match: there is no trouble to predict.")
             : QObject::tr("BFS misses matches of every query that has any.");
}

}  // namespace

OodView::OodView(AppState& state)
    : ExperimentView(state, "ood", tr("OOD scores"),
                     tr("Which queries lie outside the data, and does it hurt them?")),
      cutoff_(new QDoubleSpinBox),

      histogram_card_(add_card("ood-scores", tr("Out-of-distribution scores"), 0, 0)),
      neighbourhood_card_(add_card("ood-neighbourhood", tr("The selected query's score"), 0, 1)),
      recall_card_(add_card("ood-recall", tr("Does the score predict trouble?"), 1, 0)),
      cutoff_card_(add_card("ood-cutoff", tr("What the cut-off buys"), 1, 1)),
      scores_job_(state.jobs(), tr("Scoring the queries")),
      study_job_(state.jobs(), tr("Joining with BFS and with hybrid search")) {
  watch(scores_job_);
  watch(study_job_);
  cutoff_->setLocale(QLocale::c());
  cutoff_->setRange(0, 9999);
  cutoff_->setSingleStep(0.05);
  cutoff_->setKeyboardTracking(false);
  add_control(tr("Cut-off"), cutoff_,
              tr("Queries that score above this get hybrid search. Changing it runs MI+Adapt"));
  connect(cutoff_, &QDoubleSpinBox::valueChanged, this, &OodView::set_cutoff);
  connect(&histogram_card_.view(), &ChartView::rule_dragged, this,
          [this](double value, bool released) {
            if (!scores_) return;
            const double cutoff =
                std::round(std::clamp(value, 0.0, scores_->histogram.bins.back().high) * 100) / 100;
            released ? set_cutoff(cutoff) : draw_cutoff(cutoff);
          });
  connect(&histogram_card_.view(), &ChartView::point_clicked, this, &OodView::select);
  connect(&recall_card_.view(), &ChartView::point_clicked, this, &OodView::select);
  connect(&cutoff_card_.view(), &ChartView::point_clicked, this,
          [this](std::size_t bin) { set_cutoff(scores_->histogram.bins.at(bin).high); });
  connect(&neighbourhood_card_.view(), &ChartView::point_clicked, this,
          [this](std::size_t query) { state_.select_query(static_cast<RowId>(query)); });
  connect(&state, &AppState::query_changed, this, &OodView::redraw);
}

void OodView::set_cutoff(double cutoff) {
  Walk config = adaptive_variant(state_.config());
  config.ood_cutoff = cutoff;
  config == state_.config() ? redraw() : state_.set_config(config);
}

void OodView::select(std::size_t id) {
  if (id >= kQueryIds) return state_.select_query(static_cast<RowId>(id - kQueryIds));
  state_.set_selection(
      {title_of_bin(scores_->histogram, id), queries_of_bin(scores_->histogram, id)});
}

void OodView::start() {
  if (scores_) return start_study();
  if (scores_job_.running()) return;
  scores_job_.start(
      [project = *state_.project(), spec = state_.spec()](const Progress& progress) {
        const JoinInputs inputs = project.prepare(spec.with(adaptive_variant({})), progress);
        return std::make_shared<const Scores>(
            Scores{inputs, bin_scores(inputs.workload, *inputs.ood)});
      },
      [this](std::shared_ptr<const Scores> scores) {
        scores_ = std::move(scores);
        refresh();
      });
}

void OodView::start_study() {
  std::pair wanted(adaptive_variant(state_.config()), state_.threshold());
  wanted.first.ood_cutoff = 0;  // the study covers every cut-off
  if (std::exchange(studied_, wanted) == wanted && (outcomes_ || study_job_.running())) return;
  outcomes_.reset();
  study_job_.start(
      [project = *state_.project(), spec = state_.spec(), scores = scores_,
       wanted](const Progress& progress) {
        Outcomes outcomes{project.truth(spec)->at(wanted.second, progress)};
        outcomes.study = study_ood(project, spec.with(wanted.first), *outcomes.truth, progress);
        for (const ScoreBin& bin : scores->histogram.bins) {
          outcomes.effects.push_back(outcomes.study.at_cutoff(bin.high));
        }
        outcomes.predictive_power = outcomes.study.predictive_power();
        return outcomes;
      },
      [this](Outcomes outcomes) {
        outcomes_ = std::move(outcomes);
        redraw();
      },
      kSettleDelay);
}

void OodView::stop() {
  scores_job_.cancel();
  study_job_.cancel();
}

void OodView::forget() {
  scores_.reset();
  outcomes_.reset();
}

std::optional<QString> OodView::objection() const {
  if (state_.workload().metric->is_true) return needs_threshold();
  return tr("The OOD score is a ratio of true distances, which the inner product does not give.");
}

void OodView::draw() {
  const QSignalBlocker quiet(cutoff_);
  cutoff_->setValue(state_.config().as_walk().ood_cutoff);

  if (!outcomes_) {
    recall_card_.await(waiting_text());
    cutoff_card_.await(waiting_text());
  }
  if (!scores_) {
    histogram_card_.await(busy() ? tr("Scores come from the merged index…") : waiting_text());
    neighbourhood_card_.await(waiting_text());
    return;
  }
  draw_cutoff(state_.config().as_walk().ood_cutoff);
  draw_neighbourhood();
  if (outcomes_) draw_recall();
}

void OodView::draw_cutoff(double cutoff) {
  const JoinInputs& inputs = scores_->inputs;
  histogram_card_.present(
      score_chart(scores_->histogram, *inputs.ood, cutoff),
      tr("%1 of the queries are flagged. Drag the cut-off to change that.")
          .arg(format_value(ood_ratio(inputs.workload, *inputs.ood, cutoff), Unit::kShare)));
  if (!outcomes_) return;
  const JoinEffect effect = outcomes_->study.at_cutoff(cutoff);
  const bool in_use = adaptive_variant(state_.config()) == state_.config();
  cutoff_card_.present(
      cutoff_chart(scores_->histogram, outcomes_->study, outcomes_->effects, cutoff),
      (in_use ? tr("At %1 your join has a recall of %2, with %3 distances a query.")
              : tr("Not the method in use: at %1, the adaptive join would have a recall of %2, "
                   "with %3 distances a query."))
          .arg(cutoff)
          .arg(format_value(effect.recall.value(), Unit::kShare),
               format_value(effect.steps_per_query, Unit::kPlain)));
}

void OodView::draw_recall() {
  const OodStudy& study = outcomes_->study;
  recall_card_.present(
      recall_by_score_chart(*scores_->inputs.workload.queries, scores_->histogram, study,
                            state_.config().as_walk().ood_cutoff, state_.query()),
      prediction_text(outcomes_->predictive_power, study));
  const auto matched = static_cast<std::size_t>(std::ranges::count_if(
      study.bfs, [](const QueryOutcome& one) { return one.recall.total > 0; }));
  const QString dots = matched > kMostPlottedQueries
                           ? tr("Dots are a sample of the %1 with a match.")
                           : tr("Dots are the %1 with a match.");
  set_note(
      tr("d1 is the mean squared length of a query's edges to data in the merged index, d2 that "
         "of those rows' own. %1 %2")
          .arg(truth_note(*outcomes_->truth), dots.arg(count_of_queries(matched))));
}

void OodView::draw_neighbourhood() {
  const JoinInputs& inputs = scores_->inputs;
  if (state_.query() == kNoRow)
    return neighbourhood_card_.clear(tr("Click a bar or a dot to select a query."));
  const OodNeighbourhood around = ood_neighbourhood(inputs.workload, *inputs.index, state_.query());
  const OodScore& score = around.score;
  const QString query =
      tr("Query %1").arg(to_qt(id_of(*inputs.workload.queries, state_.query()).text()));
  const QString finding =
      score.has_data_neighbour()
          ? tr("%1: d1 / d2 = %2 / %3 = %4, so it is %5.")
                .arg(query, format_value(score.d1, Unit::kPlain),
                     format_value(score.d2, Unit::kPlain),
                     format_value(score.value(), Unit::kPlain),
                     score.is_ood(state_.config().as_walk().ood_cutoff) ? tr("OOD")
                                                                        : tr("in distribution"))
          : tr("%1 has no edge to a data row, so it has no score and counts as OOD.").arg(query);
  neighbourhood_card_.present(neighbourhood_chart(inputs.workload, around), finding);
}

}  // namespace joinscope
