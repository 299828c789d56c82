#include "ui/sets/statistics_view.hpp"

#include <QLineEdit>
#include <QStackedLayout>
#include <cmath>

#include "core/api/experiments.hpp"
#include "core/api/project.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/sets/statistics_charts.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

/// A threshold that is pleasant to read.
double to_four_digits(double threshold) {
  return QString::number(std::max(0.0, threshold), 'g', 4).toDouble();
}

}  // namespace

struct StatisticsView::Answers {
  NnMapStatistics statistics;
  DirectionModel directions;
  std::vector<CurvePoint> curve;
};

StatisticsView::StatisticsView(AppState& state)
    : state_(state),
      pages_(new QStackedLayout(this)),
      empty_(make_paragraph({}, "muted")),
      wanted_(new QLineEdit),
      matched_chart_(new ChartView),
      size_chart_(new ChartView),
      job_(state.jobs(), tr("Reading the NN-Map")) {
  empty_->setAlignment(Qt::AlignCenter);
  matched_chart_->setAccessibleName(tr("Matched queries by threshold"));
  size_chart_->setAccessibleName(tr("Join size by threshold"));
  auto* cards = new QHBoxLayout;
  matched_ = add_figure(*cards, tr("Queries with a match"));
  size_ = add_figure(*cards, tr("Join size"));
  direction_ = add_figure(*cards, tr("Cheaper direction"));
  add_advice(*cards);
  auto* charts = new QHBoxLayout;
  auto* content = new QWidget;
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(cards);
  column->addLayout(charts, 1);
  pages_->addWidget(empty_);
  pages_->addWidget(content);
  for (ChartView* chart : {matched_chart_, size_chart_}) {
    charts->addWidget(chart, 1);
    connect(chart, &ChartView::rule_dragged, this,
            [&state](double value) { state.set_threshold(to_four_digits(value)); });
  }
  job_.on_cancelled = [this] {
    map_ = nullptr;
    show_answers();
  };
  connect(&state, &AppState::work_changed, this, &StatisticsView::compute);
  connect(&state, &AppState::inputs_changed, this, &StatisticsView::compute);
  connect(&state, &AppState::settings_changed, this, &StatisticsView::show_answers);
  connect(&theme(), &Theme::changed, this, &StatisticsView::show_answers);
}

QVBoxLayout* StatisticsView::add_card(QHBoxLayout& row, const QString& title) {
  QFrame* card = make_frame("card");
  auto* column = new QVBoxLayout(card);
  column->setSpacing(3);
  column->addWidget(make_label(title, "muted"));
  row.addWidget(card, 1);
  return column;
}

StatisticsView::Figure StatisticsView::add_figure(QHBoxLayout& row, const QString& title) {
  const Figure figure{make_label({}, "figure"), make_paragraph({}, "muted")};
  figure.value->setAccessibleName(title);
  figure.note->setAccessibleName(tr("%1: note").arg(title));
  figure.note->setAlignment(Qt::AlignTop);
  // Two lines, so that the charts stay put while the threshold is dragged.
  figure.note->setMinimumHeight(theme().scaled(32));
  QVBoxLayout* column = add_card(row, title);
  column->addWidget(figure.value);
  column->addWidget(figure.note, 1);
  return figure;
}

void StatisticsView::add_advice(QHBoxLayout& row) {
  name_control(wanted_, tr("Pairs wanted"), tr("Sets the threshold that gives about this many"));
  wanted_->setPlaceholderText(tr("Pairs wanted"));
  QVBoxLayout* column = add_card(row, tr("Threshold advice"));
  column->addWidget(wanted_);
  column->addWidget(make_paragraph(tr("Enter sets the threshold for that many."), "muted"), 1,
                    Qt::AlignTop);
  connect(wanted_, &QLineEdit::returnPressed, this, &StatisticsView::take_advice);
}

void StatisticsView::take_advice() {
  bool is_number = false;
  const double pairs = wanted_->text().remove(',').toDouble(&is_number);
  if (!is_number || !std::isfinite(pairs) || pairs <= 0) {
    state_.notify(tr("Type how many pairs you want, such as 50000."), Severity::kWarning);
  } else if (answers_) {
    state_.set_threshold(to_four_digits(answers_->statistics.threshold_for(pairs)));
  }
}

void StatisticsView::showEvent(QShowEvent* event) {
  QWidget::showEvent(event);
  compute();
  show_answers();
}

void StatisticsView::compute() {
  const auto& project = state_.project();
  const JoinSpec& spec = state_.spec();
  std::shared_ptr<const NnMap> map;
  if (project) {
    const NnMapRoute::Kind route = find_route(project->catalog(), spec).kind;
    if (route == NnMapRoute::Kind::kNone) map = project->built_nn_map(spec);
    if (const auto stored = project->catalog().map_of(spec.sides);
        route == NnMapRoute::Kind::kStored)
      map = {stored, &stored->witnesses};
  }
  const std::pair filters(spec.query_filter, spec.data_filter);
  if (map == map_ && filters == filters_) return;
  job_.cancel();
  answers_.reset();
  map_ = isVisible() ? map : nullptr;
  filters_ = filters;
  if (map_) {
    const auto work = [project, spec](const Progress& progress) {
      NnMapStatistics statistics(project->workload(spec),
                                 map_for_statistics(*project, spec, progress), progress);
      std::vector<CurvePoint> curve = statistics_curve(statistics);
      return std::make_shared<const Answers>(Answers{
          std::move(statistics), model_directions(*project, spec, progress), std::move(curve)});
    };
    job_.start(work, [this](std::shared_ptr<const Answers> answers) {
      answers_ = std::move(answers);
      show_answers();
    });
  }
  show_answers();
}

void StatisticsView::show_answers() {
  if (!isVisible()) return;
  const AppState& state = state_;
  const bool ready = answers_ && state.has_threshold();
  pages_->setCurrentIndex(ready ? 1 : 0);
  empty_->setText(
      map_ ? tr("Reading the NN-Map…")
           : tr("Build this pair's NN-Map to see, without joining, how many queries have a "
                "match,\nhow large the join is at any threshold, and which direction is "
                "cheaper."));
  if (!ready) return;
  const double threshold = state.threshold();
  show_figures(threshold);
  matched_chart_->set_chart(
      matched_queries_chart(answers_->statistics, answers_->curve, threshold));
  size_chart_->set_chart(join_size_chart(answers_->statistics, answers_->curve, threshold));
}

void StatisticsView::show_figures(double threshold) {
  const NnMapStatistics& statistics = answers_->statistics;
  const JoinEstimate estimate = statistics.at(threshold);
  const auto about = [](bool exact) { return exact ? QString() : QString("≈ "); };
  matched_.value->setText(about(estimate.matched_exact) +
                          tr("%1 of %2")
                              .arg(format_count(estimate.matched_queries),
                                   format_count(static_cast<double>(statistics.queries()))));
  matched_.note->setText(estimate.matched_exact ? tr("Exact. The others surely have none.")
                         : statistics.covered() < statistics.queries()
                             ? tr("Scaled up from the covered queries.")
                             : tr("As sure as the search that built the map."));
  // Rounded first, so that the parts add up to the whole.
  const double pairs = std::round(estimate.pairs());
  const double counted = std::round(estimate.counted_pairs);
  size_.value->setText(about(estimate.pairs_exact) + format_count(pairs, tr("pair"), tr("pairs")));
  size_.note->setText(estimate.pairs_exact
                          ? tr("Exact. All stand in the map.")
                          : tr("%1 in the map, and %2 modelled.")
                                .arg(format_count(counted), format_count(pairs - counted)));
  const DirectionCosts costs = answers_->directions.costs(estimate);
  if (state_.spec().sides.queries == state_.spec().sides.data) {
    direction_.value->setText(tr("Either"));
    direction_.note->setText(tr("A self-join has only one."));
    return;
  }
  direction_.value->setText(costs.swap_pays() ? tr("Swapped") : tr("As it is"));
  direction_.note->setText(tr("Modelled: %1 distances as it is, %2 swapped.")
                               .arg(format_count(costs.as_asked), format_count(costs.swapped)));
}

}  // namespace joinscope
