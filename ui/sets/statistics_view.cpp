#include <QLineEdit>
#include <QStackedLayout>
#include <cmath>

#include "core/api/experiments.hpp"
#include "core/api/nn_maps.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/sets/parts.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

struct MapAnswers {
  NnMapStatistics statistics;
  DirectionModel directions;
  /// By threshold, from the first pair to some hundreds a query.
  std::map<double, JoinEstimate> curve;
};

MapAnswers read_nn_map(const Project& project, const JoinSpec& spec, const Progress& progress) {
  constexpr int kSteps = 80;
  NnMapStatistics statistics(project.workload(spec), map_for_statistics(project, spec, progress),
                             progress);
  const double low = statistics.threshold_for(0.5);
  const double high = statistics.threshold_for(300 * static_cast<double>(statistics.queries()));
  std::map<double, JoinEstimate> curve;
  for (int step = 0; step <= kSteps; ++step) {
    const double threshold = std::lerp(low, high, static_cast<double>(step) / kSteps);
    curve[threshold] = statistics.at(threshold);
  }
  if (const double end = statistics.head_end(); end > low && end < high)
    curve[end] = statistics.at(end);
  return {std::move(statistics), model_directions(project, spec, progress), std::move(curve)};
}

/// The pair's own NN-Map, stored or built for a join. Null if it has none.
std::shared_ptr<const NnMap> own_nn_map(const Project& project, const JoinSpec& spec) {
  const NnMapRoute::Kind route = find_route(project.catalog(), spec).kind;
  if (route == NnMapRoute::Kind::kNone) return project.built_nn_map(spec);
  if (route != NnMapRoute::Kind::kStored) return nullptr;
  const auto stored = project.catalog().map_of(spec.sides);
  return {stored, &stored->witnesses};
}

ChartSeries statistics_series(const QString& name, bool modelled) {
  const Style style{modelled ? theme().colours().warning : theme().colours().accent};
  return {
      .name = name, .mark = Mark::kCurve, .style = style, .line_width = 2.2, .dashed = modelled};
}

/// It has a line at `threshold` that can be dragged.
Chart over_thresholds(ChartAxis y, std::vector<ChartSeries> series, double threshold) {
  const ChartRule rule{Qt::Vertical, threshold, format_value(threshold, Unit::kPlain, 4),
                       theme().style(Role::kMatch).colour, true};
  const ChartAxis x{.title = tr("Threshold"), .low = threshold, .high = threshold};
  return {x, std::move(y), std::move(series), {rule}};
}

/// A card with a large figure, and a note under it.
class FigureCard : public QFrame {
 public:
  explicit FigureCard(const QString& title)
      : value_(named(make_label({}, "figure"), title)),
        note_(named(make_paragraph({}, "muted"), tr("%1: note").arg(title))) {
    set_kind(this, "card");
    note_->setAlignment(Qt::AlignTop);
    // Two lines, so that the charts stay put while the threshold is dragged.
    note_->setMinimumHeight(theme().scaled(32));
    setLayout(make_column({make_label(title, "muted"), value_, wide(note_)},
                          {.spacing = 3, .margins = kPageMargins}));
  }

  void set(const QString& value, const QString& note, bool exact = true) {
    value_->setText(exact ? value : "≈ " + value);
    note_->setText(note);
  }

 private:
  QLabel* value_;
  QLabel* note_;
};

/// What the project's NN-Map says about the join at the present threshold, and at any other.
class StatisticsView : public StateView {
 public:
  explicit StatisticsView(AppState& state) : StateView(state) {
    empty_->setAlignment(Qt::AlignCenter);
    wanted_->setPlaceholderText(tr("Pairs wanted"));
    QLabel* how = make_paragraph(tr("Enter sets the threshold for that many."), "muted");
    QLayout* advice = make_column(
        {make_label(tr("Threshold advice"), "muted"), wanted_, wide(aligned(how, Qt::AlignTop))},
        {.spacing = 3, .margins = kPageMargins});
    QLayout* cards =
        make_row({wide(matched_), wide(size_), wide(direction_), wide(holder(advice, "card"))});
    pages_->addWidget(empty_);
    pages_->addWidget(
        holder(make_column({cards, wide(make_row({wide(matched_chart_), wide(size_chart_)}))})));
    for (ChartView* chart : {matched_chart_, size_chart_})
      connect(chart, &ChartView::rule_dragged, this, &StatisticsView::set_threshold);
    connect(wanted_, &QLineEdit::returnPressed, this, &StatisticsView::take_advice);
    connect(&state, &AppState::settings_changed, this, &StatisticsView::redraw);
    connect(&theme(), &Theme::changed, this, &StatisticsView::redraw);
  }

 private:
  /// With four digits, which are pleasant to read.
  void set_threshold(double threshold) {
    state_.set_threshold(QString::number(std::max(0.0, threshold), 'g', 4).toDouble());
  }

  void take_advice() {
    bool is_number = false;
    const double pairs = wanted_->text().remove(',').toDouble(&is_number);
    if (!is_number || !std::isfinite(pairs) || pairs <= 0)
      return state_.notify(tr("Type how many pairs you want, such as 50000."), Severity::kWarning);
    if (answers_.value()) set_threshold(answers_.value()->statistics.threshold_for(pairs));
  }

  void draw() override {
    const JoinSpec& spec = state_.spec();
    const auto map = own_nn_map(*state_.project(), spec);
    const std::tuple key(map, spec.query_filter, spec.data_filter);
    const auto answers =
        map ? ask(answers_, key, std::bind_front(read_nn_map, *state_.project(), spec))
            : answers_.peek(key);
    if (!isVisible()) return;
    empty_->setText(
        map && answers_.error().isEmpty()
            ? tr("Reading the NN-Map…")
            : tr("Build this pair's NN-Map to see, without joining, how many queries have a "
                 "match,\nhow large the join is at any threshold, and which direction is "
                 "cheaper."));
    pages_->setCurrentIndex(answers && state_.has_threshold() ? 1 : 0);
    if (pages_->currentIndex() == 0) return;
    draw_figures(*answers);
    draw_charts(*answers);
  }

  void draw_figures(const MapAnswers& answers) {
    const NnMapStatistics& statistics = answers.statistics;
    const JoinEstimate estimate = statistics.at(state_.threshold());
    matched_->set(
        tr("%1 of %2")
            .arg(format_count(estimate.matched_queries), format_count(statistics.queries())),
        estimate.matched_exact ? tr("Exact. The others surely have none.")
        : statistics.covered() < statistics.queries()
            ? tr("Scaled up from the covered queries.")
            : tr("As sure as the search that built the map."),
        estimate.matched_exact);
    // They are rounded first, so that the parts add up to the whole.
    const double pairs = std::round(estimate.pairs());
    const double counted = std::round(estimate.counted_pairs);
    size_->set(format_count(pairs, tr("pair"), tr("pairs")),
               estimate.pairs_exact
                   ? tr("Exact. All stand in the map.")
                   : tr("%1 in the map, and %2 modelled.")
                         .arg(format_count(counted), format_count(pairs - counted)),
               estimate.pairs_exact);
    if (state_.workload().self_join())
      return direction_->set(tr("Either"), tr("A self-join has only one."));
    const DirectionCosts costs = answers.directions.costs(estimate);
    direction_->set(costs.swap_pays() ? tr("Swapped") : tr("As it is"),
                    tr("Modelled: %1 distances as it is, %2 swapped.")
                        .arg(format_count(costs.as_asked), format_count(costs.swapped)));
  }

  void draw_charts(const MapAnswers& answers) {
    const NnMapStatistics& statistics = answers.statistics;
    const bool exact = statistics.map().exact;
    const bool partial = statistics.covered() < statistics.queries();
    ChartSeries matched = statistics_series(partial ? tr("Scaled up from the covered queries")
                                            : exact ? tr("Exact at every threshold")
                                                    : tr("Counted in the map"),
                                            partial);
    ChartSeries head = statistics_series(
        exact ? tr("Exact head: pairs in the map") : tr("Head: pairs in the map"), false);
    ChartSeries tail = statistics_series(tr("With the modelled tail"), true);
    for (const auto& [at, estimate] : answers.curve) {
      matched.points.push_back({at, estimate.matched_queries});
      head.points.push_back({at, estimate.counted_pairs});
      if (estimate.modelled_pairs > 0 || at >= statistics.head_end())
        tail.points.push_back({at, estimate.pairs()});
    }
    const ChartAxis queries{.title = tr("Queries with a match"), .unit = Unit::kCount, .low = 0};
    matched_chart_->set_chart(over_thresholds(queries, {matched}, state_.threshold()));
    size_chart_->set_chart(
        over_thresholds({tr("Pairs"), Unit::kCount, true}, {tail, head}, state_.threshold()));
  }

  QStackedLayout* pages_ = new QStackedLayout(this);
  QLabel* empty_ = make_paragraph({}, "muted");
  FigureCard* matched_ = new FigureCard(tr("Queries with a match"));
  FigureCard* size_ = new FigureCard(tr("Join size"));
  FigureCard* direction_ = new FigureCard(tr("Cheaper direction"));
  QLineEdit* wanted_ =
      named(new QLineEdit, tr("Pairs wanted"), tr("Sets the threshold that gives about this many"));
  ChartView* matched_chart_ = named(new ChartView, tr("Matched queries by threshold"));
  ChartView* size_chart_ = named(new ChartView, tr("Join size by threshold"));
  Derived<MapAnswers> answers_ = derived<MapAnswers>(tr("Reading the NN-Map"));
};

}  // namespace

QWidget* make_statistics_view(AppState& state) {
  return new StatisticsView(state);
}

}  // namespace joinscope
