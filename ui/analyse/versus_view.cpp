#include <algorithm>
#include <cmath>

#include "core/api/studies.hpp"
#include "ui/analyse/experiments.hpp"
#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

QString bucket_text(const MatchBucket& bucket) {
  if (bucket.least == bucket.most) return QString::number(bucket.least);
  return QString("%1–%2").arg(bucket.least).arg(bucket.most);
}

/// Green where the method is no worse either way, magenta where it is no better; deeper with more.
QColor cell_colour(std::size_t steps, std::size_t recall, double share) {
  const Colours& colours = theme().colours();
  if (share == 0) return mix(colours.canvas, colours.muted, 0.06);
  const int merit = static_cast<int>(recall) - static_cast<int>(steps);
  const QColor hue =
      merit == 0 ? colours.muted : theme().style(merit > 0 ? Role::kMatch : Role::kMissed).colour;
  return mix(colours.canvas, hue, 0.14 + 0.4 * std::sqrt(share));
}

ChartSeries cell_outline(const ChartPoint& cell) {
  const auto [left, right] = *cell.x_extent;
  const auto [top, bottom] = *cell.y_extent;
  return {.mark = Mark::kCurve,
          .style = {theme().colours().text},
          .points = {{left, top}, {right, top}, {right, bottom}, {left, bottom}, {left, top}},
          .line_width = 2};
}

/// Two methods, query by query. In each array the method comes first, and then its baseline.
struct Duel {
  std::array<Method, 2> configs;
  TruthPtr truth;
  std::array<JoinInputs, 2> inputs;
  std::array<std::vector<QueryOutcome>, 2> queries;
  OutcomeTable table;
  /// By true matches, and then by what each of the two found.
  std::array<std::vector<MatchBucket>, 3> buckets;
  Question question;

  [[nodiscard]] QString title(std::size_t side) const {
    return config_title(configs.at(side), question);
  }

  [[nodiscard]] Style style(std::size_t side) const {
    const auto name = [this](std::size_t of) { return nearest_preset(configs.at(of)).name; };
    if (side == 1 && name(0) == name(1)) return {theme().colours().muted, Marker::kRing};
    return theme().method_style(name(side));
  }

  /// The queries of a cell of the table, and of a bar, by its id in the chart.
  [[nodiscard]] Selection cell(std::size_t id) const {
    return {
        tr("%1 against %2: %3 distances, %4 recall")
            .arg(title(0), title(1), to_qt(kStepWords.at(id / 3)), to_qt(kRecallWords.at(id % 3))),
        table.at(id / 3).at(id % 3)};
  }
  [[nodiscard]] Selection bar(std::size_t id) const {
    const std::size_t kind = id % 3;
    const MatchBucket& bucket = buckets.at(kind).at(id / 3);
    return {kind == 0 ? tr("%1 true matches").arg(bucket_text(bucket))
                      : tr("%1 matches found by %2").arg(bucket_text(bucket), title(kind - 1)),
            bucket.queries};
  }
};

Duel run_duel(const std::array<Method, 2>& configs, const Project& project, const JoinSpec& spec,
              const Progress& progress) {
  Duel duel{configs, true_pairs(project, spec, progress)};
  duel.question = spec.asked();
  for (std::size_t side = 0; side < 2; ++side) {
    duel.inputs[side] = project.prepare(spec.with(configs[side]), progress);
    duel.queries[side] = run_queries(duel.inputs[side], configs[side], *duel.truth, progress);
    duel.buckets[side + 1] = bucket_matches(duel.queries[side], &Recall::found);
  }
  duel.buckets[0] = bucket_matches(duel.queries[0], &Recall::total);
  duel.table = compare_outcomes(duel.queries[0], duel.queries[1]);
  return duel;
}

Figure duel_table(const Duel& duel, const QString& selected_title) {
  Chart chart;
  chart.x.categories = {tr("Lower recall"), tr("Equal recall"), tr("Higher recall")};
  chart.y.categories = {tr("Less work"), tr("Equal work"), tr("More work")};
  chart.x.title = tr("%1 against %2").arg(duel.title(0), duel.title(1));
  chart.series.resize(3, {tr("Queries"), Mark::kBars});
  const double all = std::max(static_cast<double>(duel.queries[0].size()), 1.0);
  for (std::size_t id = 0; id < 9; ++id) {
    const std::size_t steps = id / 3;
    const std::size_t recall = id % 3;
    const Selection selection = duel.cell(id);
    const std::size_t count = selection.queries.size();
    const double share = static_cast<double>(count) / all;
    ChartPoint cell{static_cast<double>(recall), static_cast<double>(steps)};
    cell.tip = selection.title + '\n' + count_of_queries(count) + ", " + format_percent(share);
    if (count > 0) cell.id = id;
    cell.label = format_count(count);
    cell.x_extent = {cell.x - 0.48, cell.x + 0.48};
    cell.y_extent = {cell.y - 0.45, cell.y + 0.45};
    cell.fill = cell_colour(steps, recall, share);
    chart.series[steps].points.push_back(cell);
    if (selection.title == selected_title) chart.series.push_back(cell_outline(cell));
  }
  const auto add_key = [&](const QString& name, std::size_t steps, std::size_t recall) {
    chart.series.push_back({name, Mark::kKey, {cell_colour(steps, recall, 0.5)}});
  };
  add_key(tr("%1 better").arg(duel.title(0)), 0, 2);
  add_key(tr("Tie or trade-off"), 1, 1);
  add_key(tr("%1 better").arg(duel.title(1)), 2, 0);
  return {chart, tr("Queries by how %1 does against %2. Click a cell to select them.")
                     .arg(duel.title(0), duel.title(1))};
}

Figure duel_buckets(const Duel& duel) {
  const std::vector<MatchBucket>& buckets = duel.buckets[0];
  Chart chart{{tr("Matches")},
              {.title = tr("Queries"), .unit = Unit::kCount, .log = true, .low = 0.6}};
  chart.series = {{tr("True"), Mark::kBars, {theme().colours().data_cloud}},
                  {duel.title(0), Mark::kBars, duel.style(0)},
                  {duel.title(1), Mark::kBars, duel.style(1)}};
  for (const MatchBucket& bucket : buckets) {
    const bool crowded = buckets.size() > 8 && bucket.least > 1;
    chart.x.categories << (crowded ? QString("%1+").arg(bucket.least) : bucket_text(bucket));
  }
  for (std::size_t id = 0; id < 3 * buckets.size(); ++id) {
    const Selection selection = duel.bar(id);
    if (selection.queries.empty()) continue;
    const std::size_t bucket = id / 3;
    ChartPoint bar{static_cast<double>(bucket), static_cast<double>(selection.queries.size()),
                   selection.title + '\n' + count_of_queries(selection.queries.size()), id};
    const double left = bar.x - 0.39 + 0.26 * static_cast<double>(id % 3);
    bar.x_extent = {left, left + 0.26};
    chart.series[id % 3].points.push_back(bar);
  }
  return {chart, tr("No true match: %1. Recall is %2 against %3.")
                     .arg(count_of_queries(buckets[0].queries.size()),
                          format_percent(pooled_recall(duel.queries[0]).value()),
                          format_percent(pooled_recall(duel.queries[1]).value()))};
}

/// `whose` names the queries that the curves are of.
Figure duel_approaches(const Duel& duel, const std::array<ApproachCurve, 2>& curves,
                       const Question& question, const QString& whose) {
  Chart chart{{tr("Distance computations"), Unit::kCount, true},
              {tr("Distance of the nearest data row seen")}};
  QString finding = tr("The median and the middle half of %1.").arg(whose);
  for (std::size_t side = 0; side < 2; ++side) {
    ChartSeries line{duel.title(side), Mark::kLine, duel.style(side), {}, 5, 2};
    ChartSeries band{line.name, Mark::kBand, {with_alpha(line.style.colour, 0.16)}};
    if (const std::size_t lost = curves[side].without_data; lost > 0)
      finding += tr(" %1 leaves out %2 that never see a data row.").arg(line.name).arg(lost);
    for (const ApproachPoint& point : curves[side].points) {
      line.points.push_back({static_cast<double>(point.step), point.median});
      band.points.push_back(line.points.back());
      band.points.back().y_extent = {point.lower_quartile, point.upper_quartile};
    }
    chart.series.insert(chart.series.end(), {line, band});
  }
  if (!question.is_nearest())
    chart.rules = {{Qt::Horizontal, question.threshold(), tr("threshold"),
                    theme().style(Role::kMatch).colour}};
  chart.empty_text = tr("None of these queries ever sees a data row.");
  return {chart, finding};
}

class VersusView : public ExperimentView {
 public:
  explicit VersusView(Bench& bench)
      : ExperimentView(
            bench, {"versus", tr("Query by query"), tr("Which queries gain, and which lose?")}) {
    uses_lineup = false;
    hint = tr("Click a cell or a bar to select its queries.");
    baseline_->setCurrentText(to_qt(find_preset("inlj").title));
    table_.on_point([this](std::size_t id) { state_.set_selection(duel_.last()->cell(id)); });
    buckets_.on_point([this](std::size_t id) { state_.set_selection(duel_.last()->bar(id)); });
    connect(&state_, &AppState::selection_changed, this, &VersusView::refresh);
  }

 private:
  /// The current settings come first, and then the presets.
  QComboBox* add_method_choice(const QString& label, const QString& tip) {
    QStringList titles{tr("Current settings")};
    for (const Preset& method : presets()) titles << to_qt(method.title);
    QComboBox* choice = add_choice(label, tip, titles);
    const auto paint_markers = [choice] {
      for (int i = 1; i < choice->count(); ++i)
        choice->setItemIcon(i, marker_icon(theme().method_style(presets()[i - 1].name)));
    };
    connect(&theme(), &Theme::changed, choice, paint_markers);
    paint_markers();
    return choice;
  }

  void draw() override {
    const auto chosen = [this](const QComboBox* choice) {
      return choice->currentIndex() == 0 ? state_.config()
                                         : presets()[choice->currentIndex() - 1].config;
    };
    const std::array configs{chosen(method_), chosen(baseline_)};
    const auto duel =
        duel_.ask(std::pair(configs, state_.question()), std::bind_front(run_duel, configs));
    if (!duel) {
      approaches_.drop();
      for (ChartCard* card : {&table_, &approach_, &buckets_}) await(*card);
      return;
    }
    table_.present(duel_table(*duel, state_.selection().title));
    buckets_.present(duel_buckets(*duel));
    set_note(tr("Work is counted in distance computations. %1").arg(truth_note(*duel->truth)));
    draw_approaches(duel);
  }

  void draw_approaches(const std::shared_ptr<const Duel>& duel) {
    const std::vector<RowId>& selected = state_.selection().queries;
    std::vector<RowId> queries = selected.empty() ? state_.workload().asked_rows() : selected;
    std::erase_if(queries, [this](RowId query) { return !state_.workload().asks(query); });
    const auto work = [=](const Project& /*project*/, const JoinSpec& spec,
                          const Progress& progress) {
      const auto curve = [&](std::size_t side) {
        return trace_approach(duel->inputs[side], duel->configs[side], spec.asked(), queries,
                              progress);
      };
      return std::array{curve(0), curve(1)};
    };
    const auto curves = approaches_.ask(std::pair(duel, queries), work);
    if (!curves) return await(approach_);
    QString whose = (selected.empty() ? tr("the %1") : tr("the selected %1"))
                        .arg(count_of_queries(queries.size()));
    if (queries.size() > kApproachQueries)
      whose.prepend(tr("%1 sampled from ").arg(kApproachQueries));
    approach_.present(duel_approaches(*duel, *curves, state_.question(), whose));
  }

  QComboBox* method_ =
      add_method_choice(tr("Compare"), tr("The method whose work and recall the table describes"));
  QComboBox* baseline_ =
      add_method_choice(tr("Baseline"), tr("The method that it is compared with"));
  ChartCard& table_ = add_card("versus-table", tr("Work against recall"), 0, 0);
  ChartCard& approach_ = add_card("versus-approach", tr("Best distance so far"), 0, 1, {1, 2});
  ChartCard& buckets_ = add_card("versus-matches", tr("Matches per query"), 1, 0);
  Result<Duel> duel_{this, tr("Joining with both methods"), kSliderDelay};
  Result<std::array<ApproachCurve, 2>> approaches_{this, tr("Tracing the selected queries")};
};

}  // namespace

ExperimentView* make_versus_view(Bench& bench) {
  return new VersusView(bench);
}

}  // namespace joinscope
