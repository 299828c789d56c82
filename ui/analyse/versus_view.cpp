#include "ui/analyse/versus_view.hpp"

#include <QComboBox>
#include <QGridLayout>
#include <algorithm>
#include <cmath>

#include "ui/render/format.hpp"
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

}  // namespace

VersusView::VersusView(AppState& state)
    : ExperimentView(state, "versus", tr("Query by query"),
                     tr("Which queries gain, and which lose?")),
      choices_{new QComboBox, new QComboBox},
      table_card_(add_card("versus-table", tr("Steps against recall"), 0, 0)),
      approach_card_(add_card("versus-approach", tr("Best distance so far"), 0, 1, {1, 2})),
      buckets_card_(add_card("versus-matches", tr("Matches per query"), 1, 0)),
      join_job_(state.jobs(), tr("Joining with both methods")),
      trace_job_(state.jobs(), tr("Tracing the selected queries")) {
  watch(join_job_);
  watch(trace_job_);
  for (QComboBox* choice : choices_) {
    choice->addItem(tr("Current settings"));
    for (const Preset& method : presets()) {
      choice->addItem(to_qt(method.title), to_qt(method.name));
    }
    choice->setMaxVisibleItems(choice->count());
    const auto paint_markers = [choice] {
      for (int i = 1; i < choice->count(); ++i) {
        const std::string method = choice->itemData(i).toString().toStdString();
        choice->setItemIcon(i, marker_icon(theme().method_style(method)));
      }
    };
    connect(&theme(), &Theme::changed, choice, paint_markers);
    paint_markers();
  }
  choices_[1]->setCurrentIndex(choices_[1]->findData("inlj"));
  add_control(tr("Compare"), choices_[0],
              tr("The method whose steps and recall the table describes"));
  add_control(tr("Baseline"), choices_[1], tr("The method that it is compared with"));
  for (QComboBox* choice : choices_)
    connect(choice, &QComboBox::currentIndexChanged, this, &VersusView::refresh);

  connect(&table_card_.view(), &ChartView::point_clicked, this,
          [this](std::size_t id) { state_.set_selection(cell_selection(id)); });
  connect(&buckets_card_.view(), &ChartView::point_clicked, this,
          [this](std::size_t id) { state_.set_selection(bucket_selection(id)); });
  connect(&state, &AppState::selection_changed, this, [this] {
    trace_job_.cancel();
    approaches_.reset();
    refresh();
  });
}

VersusView::Duel VersusView::chosen_duel() const {
  const auto config = [this](const QComboBox* choice) {
    const std::string name = choice->currentData().toString().toStdString();
    return name.empty() ? state_.config() : find_preset(name).config;
  };
  return {{config(choices_[0]), config(choices_[1])}, state_.question()};
}

Style VersusView::style_of(std::size_t side) const {
  const auto name = [this](std::size_t of) { return nearest_preset(duel_.configs.at(of)).name; };
  if (side == 1 && name(0) == name(1)) return {theme().colours().muted, Marker::kRing};
  return theme().method_style(name(side));
}

Selection VersusView::cell_selection(std::size_t id) const {
  return {tr("%1 against %2: %3 steps, %4 recall")
              .arg(config_title(duel_.configs[0]), config_title(duel_.configs[1]),
                   to_qt(kStepWords.at(id / 3)), to_qt(kRecallWords.at(id % 3))),
          outcomes_->table.at(id / 3).at(id % 3)};
}

Selection VersusView::bucket_selection(std::size_t id) const {
  const std::size_t kind = id % 3;
  const MatchBucket& bucket = outcomes_->buckets.at(kind).at(id / 3);
  return {kind == 0 ? tr("%1 true matches").arg(bucket_text(bucket))
                    : tr("%1 matches found by %2")
                          .arg(bucket_text(bucket), config_title(duel_.configs.at(kind - 1))),
          bucket.queries};
}

void VersusView::start() {
  if (std::exchange(duel_, chosen_duel()) != duel_) {
    stop();
    forget();
  }
  if (outcomes_) return start_traces();
  if (join_job_.running()) return;
  join_job_.start(
      [project = *state_.project(), spec = state_.spec(), duel = duel_](const Progress& progress) {
        Outcomes found{project.truth(spec)->at(duel.question, progress)};
        for (std::size_t side = 0; side < 2; ++side) {
          const Method& config = duel.configs.at(side);
          found.inputs.at(side) = project.prepare(spec.with(config), progress);
          found.queries.at(side) =
              run_queries(found.inputs.at(side), config, *found.truth, progress);
          found.buckets.at(side + 1) = bucket_matches(found.queries.at(side), &Recall::found);
        }
        found.buckets[0] = bucket_matches(found.queries[0], &Recall::total);
        found.table = compare_outcomes(found.queries[0], found.queries[1]);
        return std::make_shared<const Outcomes>(std::move(found));
      },
      [this](std::shared_ptr<const Outcomes> outcomes) {
        outcomes_ = std::move(outcomes);
        refresh();
      },
      kSettleDelay);
}

void VersusView::start_traces() {
  if (approaches_ || trace_job_.running()) return;
  trace_job_.start(
      [outcomes = outcomes_, duel = duel_,
       selected = state_.selection().queries](const Progress& progress) {
        const Workload& workload = outcomes->inputs[0].workload;
        std::vector<RowId> queries = selected.empty() ? workload.asked_rows() : selected;
        std::erase_if(queries, [&](RowId query) { return !workload.asks(query); });
        Approaches found{queries.size()};
        for (std::size_t side = 0; side < 2; ++side) {
          found.curves.at(side) = trace_approach(outcomes->inputs.at(side), duel.configs.at(side),
                                                 duel.question, queries, progress);
        }
        return found;
      },
      [this](Approaches approaches) {
        approaches_ = std::move(approaches);
        redraw();
      });
}

void VersusView::stop() {
  join_job_.cancel();
  trace_job_.cancel();
}

void VersusView::forget() {
  outcomes_.reset();
  approaches_.reset();
}

void VersusView::draw() {
  approaches_ ? draw_approaches() : approach_card_.await(waiting_text());
  if (!outcomes_) {
    table_card_.await(waiting_text());
    buckets_card_.await(waiting_text());
    return;
  }
  draw_table();
  draw_buckets();
  set_note(tr("A step is one distance computation. %1").arg(truth_note(*outcomes_->truth)));
}

void VersusView::draw_table() {
  Chart chart{{.categories = {tr("Lower recall"), tr("Equal recall"), tr("Higher recall")}},
              {.categories = {tr("Fewer steps"), tr("Equal steps"), tr("More steps")}}};
  const double all = std::max(static_cast<double>(outcomes_->queries[0].size()), 1.0);
  chart.series.resize(3, {tr("Queries"), Mark::kBars});
  for (std::size_t id = 0; id < 9; ++id) {
    const std::size_t steps = id / 3;
    const std::size_t recall = id % 3;
    const Selection selection = cell_selection(id);
    const auto count = static_cast<double>(selection.queries.size());
    ChartPoint cell{static_cast<double>(recall), static_cast<double>(steps)};
    cell.tip = QString("%1\n%2, %3")
                   .arg(selection.title, count_of_queries(selection.queries.size()),
                        format_value(count / all, Unit::kShare));
    if (count > 0) cell.id = id;
    cell.label = format_value(count, Unit::kCount);
    cell.x_extent = {cell.x - 0.48, cell.x + 0.48};
    cell.y_extent = {cell.y - 0.45, cell.y + 0.45};
    cell.fill = cell_colour(steps, recall, count / all);
    chart.series[steps].points.push_back(cell);
    if (selection.title == state_.selection().title) chart.series.push_back(cell_outline(cell));
  }
  table_card_.present(std::move(chart),
                      tr("Queries by how %1 does against %2. Click a cell to select them.")
                          .arg(config_title(duel_.configs[0]), config_title(duel_.configs[1])));
}

void VersusView::draw_buckets() {
  Chart chart{{tr("Matches")},
              {.title = tr("Queries"), .unit = Unit::kCount, .log = true, .low = 0.6}};
  chart.series = {{tr("True"), Mark::kBars, {theme().colours().data_cloud}},
                  {config_title(duel_.configs[0]), Mark::kBars, style_of(0)},
                  {config_title(duel_.configs[1]), Mark::kBars, style_of(1)}};
  for (const MatchBucket& bucket : outcomes_->buckets[0]) {
    const bool crowded = outcomes_->buckets[0].size() > 8 && bucket.least > 1;
    chart.x.categories << (crowded ? QString("%1+").arg(bucket.least) : bucket_text(bucket));
  }
  for (std::size_t id = 0; id < 3 * outcomes_->buckets[0].size(); ++id) {
    const Selection selection = bucket_selection(id);
    const std::size_t bucket = id / 3;
    const double left = static_cast<double>(bucket) - 0.39 + 0.26 * static_cast<double>(id % 3);
    if (selection.queries.empty()) continue;
    chart.series[id % 3].points.push_back(
        {static_cast<double>(bucket),
         static_cast<double>(selection.queries.size()),
         selection.title + '\n' + count_of_queries(selection.queries.size()),
         id,
         {},
         Extent{left, left + 0.26}});
  }
  const auto recall = [this](std::size_t side) {
    return format_value(pooled_recall(outcomes_->queries.at(side)).value(), Unit::kShare);
  };
  buckets_card_.present(
      std::move(chart),
      tr("No true match: %1. Recall is %2 against %3.")
          .arg(count_of_queries(outcomes_->buckets[0][0].queries.size()), recall(0), recall(1)));
}

void VersusView::draw_approaches() {
  Chart chart{{tr("Step"), Unit::kCount, true}, {tr("Distance of the nearest data row seen")}};
  QString left_out;
  for (std::size_t side = 0; side < 2; ++side) {
    const Style style = style_of(side);
    ChartSeries line{config_title(duel_.configs.at(side)), Mark::kLine, style, {}, 5, 2};
    ChartSeries band{line.name, Mark::kBand, {with_alpha(style.colour, 0.16)}};
    const ApproachCurve& curve = approaches_->curves.at(side);
    if (curve.without_data > 0) {
      left_out +=
          tr(" %1 leaves out %2 that never see a data row.").arg(line.name).arg(curve.without_data);
    }
    for (const ApproachPoint& point : curve.points) {
      line.points.push_back({static_cast<double>(point.step), point.median});
      band.points.push_back(line.points.back());
      band.points.back().y_extent = {point.lower_quartile, point.upper_quartile};
    }
    chart.series.insert(chart.series.end(), {line, band});
  }
  if (!duel_.question.is_nearest())
    chart.rules = {{Qt::Horizontal, duel_.question.threshold(), tr("threshold"),
                    theme().style(Role::kMatch).colour}};
  chart.empty_text = tr("None of these queries ever sees a data row.");
  const std::size_t count = approaches_->queries;
  const QString whose = state_.selection().queries.empty() ? tr("the %1") : tr("the selected %1");
  const QString sampled =
      count > kApproachQueries ? tr("%1 sampled from ").arg(kApproachQueries) : QString();
  approach_card_.present(std::move(chart),
                         tr("The median and the middle half of %1%2.")
                                 .arg(sampled, whose.arg(count_of_queries(count))) +
                             left_out);
}

}  // namespace joinscope
