#include <QDoubleSpinBox>
#include <algorithm>
#include <cmath>

#include "ui/analyse/experiments.hpp"
#include "ui/analyse/ood_charts.hpp"
#include "ui/widgets/fields.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

QString prediction_text(const std::optional<double>& power, const OodStudy& study) {
  const Recall bfs = pooled_recall(study.bfs);
  if (power) {
    return tr("Queries with a BFS miss score higher %1 of the time; chance is 50%.")
        .arg(format_value(*power, Unit::kShare, 2));
  }
  if (bfs.total == 0) return {};
  return bfs.found == bfs.total ? tr("BFS finds every match: there is no trouble to predict.")
                                : tr("BFS misses matches of every query that has any.");
}

/// These do not depend on the settings.
struct ScoredQueries {
  JoinInputs inputs;
  ScoreHistogram histogram;
};

ScoredQueries score_queries(const Project& project, const JoinSpec& spec,
                            const Progress& progress) {
  const JoinInputs inputs = project.prepare(spec.with(adaptive_variant({})), progress);
  return {inputs, bin_scores(inputs.workload, *inputs.ood)};
}

struct StudiedScores {
  TruthPtr truth;
  OodStudy study;
  /// Of a cut-off at the upper edge of each bin.
  std::vector<JoinEffect> effects;
  std::optional<double> predictive_power;
};

StudiedScores study_scores(const std::shared_ptr<const ScoredQueries>& scored,
                           const Project& project, const JoinSpec& spec, const Progress& progress) {
  StudiedScores found{true_pairs(project, spec, progress)};
  found.study = study_ood(project, spec, *found.truth, progress);
  for (const ScoreBin& bin : scored->histogram.bins)
    found.effects.push_back(found.study.at_cutoff(bin.high));
  found.predictive_power = found.study.predictive_power();
  return found;
}

Figure score_of_query(const JoinInputs& inputs, RowId query, double cutoff) {
  if (query == kNoRow) return {{.empty_text = tr("Click a bar or a dot to select a query.")}};
  const OodNeighbourhood around = ood_neighbourhood(inputs.workload, *inputs.index, query);
  const Chart chart = neighbourhood_chart(inputs.workload, around);
  const QString title = row_title(inputs.workload, {Side::kQuery, query});
  const OodScore& score = around.score;
  if (!score.has_data_neighbour())
    return {chart,
            tr("%1 has no edge to a data row, so it has no score and counts as OOD.").arg(title)};
  return {chart, tr("%1 scores (%2 / %3)² = %4, so it is %5.")
                     .arg(title, format_value(std::sqrt(score.d1)),
                          format_value(std::sqrt(score.d2)), format_value(score.value()),
                          score.is_ood(cutoff) ? tr("OOD") : tr("in distribution"))};
}

QString study_note(const StudiedScores& studied) {
  const auto matched = static_cast<std::size_t>(std::ranges::count_if(
      studied.study.bfs, [](const QueryOutcome& one) { return one.recall.total > 0; }));
  const QString dots = matched > kMostPlottedQueries
                           ? tr("Dots are a sample of the %1 with a match.")
                           : tr("Dots are the %1 with a match.");
  return QObject::tr(
             "The score is the mean squared length of a query's edges to data in the merged index, "
             "over "
             "that of those rows' own. %1 %2")
      .arg(truth_note(*studied.truth), dots.arg(count_of_queries(matched)));
}

/// The OOD scores, what they say of recall, and what the cut-off buys.
class OodView : public ExperimentView {
 public:
  explicit OodView(Bench& bench)
      : ExperimentView(bench, {"ood", tr("OOD scores"),
                               tr("Which queries lie outside the data, and does it hurt them?")}) {
    needs = {Need::kTrueMetric, Need::kThreshold};
    uses_lineup = false;
    hint = tr("Click a bar or a dot to select its queries.");
    cutoff_->setLocale(QLocale::c());
    cutoff_->setRange(0, 9999);
    cutoff_->setSingleStep(0.05);
    cutoff_->setKeyboardTracking(false);
    add_control(tr("Cut-off"),
                tr("Queries that score above this get hybrid search. Changing it runs MI+Adapt"),
                cutoff_);
    connect(cutoff_, &QDoubleSpinBox::valueChanged, this, &OodView::set_cutoff);
    connect(&histogram_.view(), &ChartView::rule_dragged, this, &OodView::drag_cutoff);
    connect(&state_, &AppState::query_changed, this, &OodView::redraw);
    histogram_.on_point([this](std::size_t id) { select(id); });
    recall_.on_point([this](std::size_t id) { select(id); });
    effect_.on_point([this](std::size_t bin) { set_cutoff(bins().bins.at(bin).high); });
    neighbours_.on_point([this](std::size_t row) { state_.select_query(static_cast<RowId>(row)); });
  }

 private:
  [[nodiscard]] const ScoreHistogram& bins() const { return scored_.last()->histogram; }

  void set_cutoff(double cutoff) {
    Walk config = adaptive_variant(state_.config());
    config.ood_cutoff = as_typed(cutoff);
    config == state_.config() ? redraw() : state_.set_config(config);
  }

  void drag_cutoff(double value, bool released) {
    if (!scored_.value()) return;
    const double cutoff = std::round(std::clamp(value, 0.0, bins().bins.back().high) * 100) / 100;
    released ? set_cutoff(cutoff) : draw_cutoff(cutoff);
  }

  void select(std::size_t id) {
    if (id >= kQueryIds) return state_.select_query(static_cast<RowId>(id - kQueryIds));
    state_.set_selection({title_of_bin(bins(), id), queries_of_bin(bins(), id)});
  }

  void draw() override {
    Walk walk = adaptive_variant(state_.config());
    // The study covers every cut-off, so that is no part of its key.
    const double cutoff = std::exchange(walk.ood_cutoff, 0);
    const QSignalBlocker quiet(cutoff_);
    cutoff_->setValue(cutoff);
    const auto scored = scored_.ask(state_.spec().index, score_queries);
    if (!scored) {
      for (ChartCard* card : {&histogram_, &neighbours_, &recall_, &effect_}) await(*card);
      return;
    }
    const auto studied =
        studied_.ask(std::pair(walk, state_.question()), std::bind_front(study_scores, scored));
    draw_cutoff(cutoff);
    neighbours_.present(score_of_query(scored->inputs, state_.query(), cutoff));
    if (!studied) return await(recall_);
    recall_.present(
        {recall_by_score_chart(state_.workload(), bins(), studied->study, cutoff, state_.query()),
         prediction_text(studied->predictive_power, studied->study)});
    set_note(study_note(*studied));
  }

  /// The two charts that follow the cut-off while it is dragged.
  void draw_cutoff(double cutoff) {
    const OodScores& scores = *scored_.value()->inputs.ood;
    histogram_.present({score_chart(bins(), scores, cutoff),
                        tr("%1 of the queries are flagged. Drag the cut-off to change that.")
                            .arg(format_percent(ood_ratio(state_.workload(), scores, cutoff)))});
    const auto studied = studied_.value();
    if (!studied) return await(effect_);
    const JoinEffect effect = studied->study.at_cutoff(cutoff);
    const QString finding =
        adaptive_variant(state_.config()) == state_.config()
            ? tr("At %1 your join has a recall of %2, with %3 distances a query.")
            : tr("Not the method in use: at %1, the adaptive join would have a recall of %2, "
                 "with %3 distances a query.");
    effect_.present({cutoff_chart(bins(), studied->study, studied->effects, cutoff),
                     finding.arg(QString::number(cutoff), format_percent(effect.recall.value()),
                                 format_value(effect.steps_per_query))});
  }

  QDoubleSpinBox* cutoff_ = new QDoubleSpinBox;
  ChartCard& histogram_ = add_card("ood-scores", tr("Out-of-distribution scores"), 0, 0);
  ChartCard& neighbours_ = add_card("ood-neighbourhood", tr("The selected query's score"), 0, 1);
  ChartCard& recall_ = add_card("ood-recall", tr("Does the score predict trouble?"), 1, 0);
  ChartCard& effect_ = add_card("ood-cutoff", tr("What the cut-off buys"), 1, 1);
  Result<ScoredQueries> scored_{this, tr("Scoring the queries on the merged index")};
  Result<StudiedScores> studied_{this, tr("Joining with BFS and with hybrid search"), kSliderDelay};
};

}  // namespace

ExperimentView* make_ood_view(Bench& bench) {
  return new OodView(bench);
}

}  // namespace joinscope
