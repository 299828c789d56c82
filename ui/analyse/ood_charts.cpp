#include "ui/analyse/ood_charts.hpp"

#include <algorithm>
#include <cmath>

#include "ui/analyse/run_figures.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

Style bfs_style() {
  return theme().method_style("mi");
}

Style hybrid_style() {
  return theme().method_style("mi-hybrid");
}

/// Where a bin lies on the axis; the queries without a score stand apart on the right.
Extent extent_of_bin(const ScoreHistogram& histogram, std::size_t id) {
  if (id < histogram.bins.size()) return {histogram.bins[id].low, histogram.bins[id].high};
  const double end = histogram.bins.back().high;
  const double span = end - histogram.bins.front().low;
  return {end + span * 0.07, end + span * 0.12};
}

double middle_of_bin(const ScoreHistogram& histogram, std::size_t id) {
  const Extent extent = extent_of_bin(histogram, id);
  return (extent.low + extent.high) / 2;
}

ChartAxis score_axis(const ScoreHistogram& histogram) {
  const std::size_t aside = histogram.bins.size();
  return {.title = tr("OOD score"),
          .low = histogram.bins.front().low,
          .high = extent_of_bin(histogram, aside).high,
          .aside = ChartTick{middle_of_bin(histogram, aside), tr("no score")}};
}

/// A cut-off beyond the bins stands at their end.
ChartRule cutoff_rule(const ScoreHistogram& histogram, double cutoff) {
  return {Qt::Vertical, std::clamp(cutoff, histogram.bins.front().low, histogram.bins.back().high)};
}

QString found_text(const Recall& recall) {
  return tr("%1 of %2 matches").arg(format_count(recall.found), format_count(recall.total));
}

ChartSeries query_dots(const Workload& workload, const ScoreHistogram& histogram,
                       const OodScores& scores, std::vector<QueryOutcome> outcomes,
                       const QString& search, const Style& style) {
  std::erase_if(outcomes, [](const QueryOutcome& outcome) { return outcome.recall.total == 0; });
  ChartSeries dots{tr("%1, one query").arg(search),
                   Mark::kPoints,
                   {with_alpha(style.colour, 0.45), style.marker},
                   {},
                   5};
  const std::size_t stride = outcomes.size() / (kMostPlottedQueries + 1) + 1;
  for (std::size_t i = 0; i < outcomes.size(); i += stride) {
    const QueryOutcome& outcome = outcomes[i];
    const OodScore& score = scores[outcome.query];
    const bool scored = score.has_data_neighbour();
    const double x = scored ? cutoff_rule(histogram, score.value()).value
                            : middle_of_bin(histogram, histogram.bins.size());
    const QString tip =
        tr("%1\n%2\n%3 finds %4")
            .arg(row_title(workload, {Side::kQuery, outcome.query}),
                 scored ? tr("Score %1").arg(score.value(), 0, 'f', 2) : tr("No data neighbour"),
                 search, found_text(outcome.recall));
    dots.points.push_back({x, outcome.recall.value(), tip, kQueryIds + outcome.query});
  }
  return dots;
}

void add_pooled_recall(Chart& chart, const ScoreHistogram& histogram,
                       std::span<const QueryOutcome> outcomes, const QString& search,
                       const Style& style) {
  ChartSeries line{tr("%1, pooled").arg(search), Mark::kLine, style, {}, 7, 2};
  ChartSeries aside = line;
  aside.marker_size = 11;
  // A bin with a pair or two would only make the line jump; its dots show all the same.
  const std::size_t fewest = std::clamp<std::size_t>(pooled_recall(outcomes).total / 100, 1, 10);
  for (std::size_t id = 0; id <= histogram.bins.size(); ++id) {
    const Recall recall = pooled_recall(outcomes_of(outcomes, queries_of_bin(histogram, id)));
    if (recall.total < fewest) continue;
    const QString tip =
        tr("%1\n%2 finds %3").arg(title_of_bin(histogram, id), search, found_text(recall));
    (id < histogram.bins.size() ? line : aside)
        .points.push_back({middle_of_bin(histogram, id), recall.value(), tip, id});
  }
  chart.series.insert(chart.series.end(), {line, aside});
}

ChartPoint effect_point(const JoinEffect& effect, const QString& heading) {
  return {effect.steps_per_query, effect.recall.value(),
          tr("%1\nRecall %2\n%3 distances a query")
              .arg(heading, format_percent(effect.recall.value()),
                   format_value(effect.steps_per_query))};
}

/// Labels only those cut-offs that lie clear of each other, and of the circle round `current`.
void label_apart(std::vector<ChartPoint>& points, const ScoreHistogram& histogram,
                 const JoinEffect& current) {
  if (points.empty()) return;
  constexpr double kClearShare = 0.12;
  const auto [left, right] = std::ranges::minmax(points, {}, &ChartPoint::x);
  // The axis of the recall always reaches up to 1.
  const double height = std::max(1 - std::ranges::min(points, {}, &ChartPoint::y).y, 0.01);
  const QSizeF clear = QSizeF(right.x - left.x, height) * kClearShare;
  std::vector<QPointF> taken{{current.steps_per_query, current.recall.value()}};
  for (ChartPoint& point : points) {
    const auto near = [&](const QPointF& other) {
      return std::abs(other.x() - point.x) <= clear.width() &&
             std::abs(other.y() - point.y) <= clear.height();
    };
    if (std::ranges::any_of(taken, near)) continue;
    point.label = QString::number(histogram.bins[*point.id].high);
    taken.emplace_back(point.x, point.y);
  }
}

/// The end of an edge that is the `place`th of `count` in a fan that opens to the right.
ChartPoint fanned(const ChartPoint& from, double length, std::size_t place, std::size_t count,
                  double opening) {
  const double angle =
      opening * ((static_cast<double>(place) + 0.5) / static_cast<double>(count) - 0.5);
  return {from.x + length * std::cos(angle), from.y + length * std::sin(angle)};
}

/// An arc whose radius is the root of a mean square, with that radius drawn in.
void add_root_mean(Chart& chart, const QString& name, const ChartPoint& centre, double square,
                   const QColor& colour) {
  constexpr std::size_t kPieces = 24;
  const double radius = std::sqrt(square);
  ChartSeries arc{.mark = Mark::kCurve, .style = {colour}, .dashed = true};
  for (std::size_t i = 0; i < kPieces; ++i)
    arc.points.push_back(fanned(centre, radius, i, kPieces, 1.1));
  const QString text = QString("%1: %2").arg(name, format_value(radius));
  chart.series.push_back(std::move(arc));
  chart.series.push_back({.name = text,
                          .mark = Mark::kSegments,
                          .style = {colour},
                          .points = {centre, {centre.x + radius, centre.y}},
                          .line_width = 3,
                          .hoverable = false});
}

QString edge_tip(const Workload& workload, Side side, const Match& edge) {
  return tr("%1\nEdge of length %2")
      .arg(row_title(workload, {side, edge.row}), format_value(edge.distance, Unit::kPlain, 4));
}

}  // namespace

const std::vector<RowId>& queries_of_bin(const ScoreHistogram& histogram, std::size_t id) {
  return id < histogram.bins.size() ? histogram.bins[id].queries : histogram.no_data_neighbour;
}

QString title_of_bin(const ScoreHistogram& histogram, std::size_t id) {
  if (id == histogram.bins.size()) return tr("No data neighbour");
  const ScoreBin& bin = histogram.bins[id];
  if (id == 0) return tr("OOD score up to %1").arg(bin.high);
  if (id + 1 == histogram.bins.size()) return tr("OOD score above %1").arg(bin.low);
  return tr("OOD score %1 to %2").arg(bin.low).arg(bin.high);
}

Chart score_chart(const ScoreHistogram& histogram, const OodScores& scores, double cutoff) {
  Chart chart{score_axis(histogram), {tr("Queries"), Unit::kCount}};
  chart.series = {
      {tr("In distribution: BFS"), Mark::kBars, bfs_style()},
      {tr("OOD: hybrid search"), Mark::kBars, hybrid_style()},
      {tr("No data neighbour: always OOD"), Mark::kBars, theme().style(Role::kQueryNode)}};
  double tallest = 1;
  for (std::size_t id = 0; id <= histogram.bins.size(); ++id) {
    const std::vector<RowId>& queries = queries_of_bin(histogram, id);
    const auto all = static_cast<double>(queries.size());
    const auto calm = static_cast<double>(
        std::ranges::count_if(queries, [&](RowId query) { return !scores[query].is_ood(cutoff); }));
    const QString tip = title_of_bin(histogram, id) + '\n' + count_of_queries(queries.size());
    const auto bar = [&](double from, double to) {
      ChartPoint point{middle_of_bin(histogram, id), to - from, tip, id};
      point.x_extent = extent_of_bin(histogram, id);
      point.y_extent = {from, to};
      return point;
    };
    if (queries.empty()) continue;
    if (id == histogram.bins.size()) {
      chart.series[2].points.push_back(bar(0, all));
      chart.series[2].points.back().label = format_value(all, Unit::kCount);
    } else {
      if (calm > 0) chart.series[0].points.push_back(bar(0, calm));
      if (all > calm) chart.series[1].points.push_back(bar(calm, all));
    }
    tallest = std::max(tallest, all);
  }
  chart.y.high = tallest * 1.08;  // room for the grip
  ChartRule& rule = chart.rules.emplace_back(cutoff_rule(histogram, cutoff));
  rule.label = tr("cut-off %1").arg(cutoff);
  rule.colour = theme().colours().accent;
  rule.draggable = true;
  return chart;
}

Chart recall_by_score_chart(const Workload& workload, const ScoreHistogram& histogram,
                            const OodStudy& study, double cutoff, RowId selected) {
  Chart chart{score_axis(histogram),
              {.title = tr("Recall"), .unit = Unit::kShare, .low = 0, .high = 1}};
  const QString bfs = tr("BFS");
  const QString hybrid = tr("Hybrid");
  chart.series = {
      query_dots(workload, histogram, *study.scores, study.hybrid, hybrid, hybrid_style()),
      query_dots(workload, histogram, *study.scores, study.bfs, bfs, bfs_style())};
  add_pooled_recall(chart, histogram, study.hybrid, hybrid, hybrid_style());
  add_pooled_recall(chart, histogram, study.bfs, bfs, bfs_style());
  ChartSeries star = query_dots(workload, histogram, *study.scores,
                                outcomes_of(study.bfs, {&selected, 1}), bfs, {});
  chart.series.push_back(
      {{}, Mark::kPoints, theme().style(Role::kQuery), std::move(star.points), 16});
  chart.rules = {cutoff_rule(histogram, cutoff)};
  chart.empty_text = tr("No query has a match: raise the threshold.");
  return chart;
}

Chart cutoff_chart(const ScoreHistogram& histogram, const OodStudy& study,
                   const std::vector<JoinEffect>& effects, double cutoff) {
  Chart chart{{tr("Distance computations a query")},
              {.title = tr("Recall"), .unit = Unit::kShare, .low = 0.99, .high = 1}};
  ChartSeries line{tr("Adaptive"), Mark::kLine, theme().method_style("mi-adapt"), {}, 6};
  for (std::size_t id = 0; id < effects.size(); ++id) {
    const double edge = histogram.bins[id].high;
    line.points.push_back(effect_point(effects[id], tr("Cut-off %1").arg(edge)));
    line.points.back().id = id;
  }
  label_apart(line.points, histogram, study.at_cutoff(cutoff));
  const auto alone = [](const QString& name, const Style& style, const JoinEffect& effect,
                        double size) {
    return ChartSeries{name, Mark::kPoints, style, {effect_point(effect, name)}, size};
  };
  chart.series = {std::move(line), alone(tr("Always BFS"), bfs_style(), effect_of(study.bfs), 11),
                  alone(tr("Always hybrid"), hybrid_style(), effect_of(study.hybrid), 11),
                  alone(tr("This cut-off"), {theme().colours().text, Marker::kRing},
                        study.at_cutoff(cutoff), 19)};
  return chart;
}

Chart neighbourhood_chart(const Workload& workload, const OodNeighbourhood& around) {
  const Colours& colours = theme().colours();
  const Style query_style = theme().style(Role::kQuery);
  ChartSeries near{
      .mark = Mark::kSegments, .style = {with_alpha(query_style.colour, 0.45)}, .line_width = 1.2};
  ChartSeries onward{
      .mark = Mark::kSegments, .style = {with_alpha(colours.accent, 0.22)}, .line_width = 1};
  ChartSeries ignored{
      .mark = Mark::kSegments, .style = {colours.border}, .line_width = 1, .dashed = true};
  ChartSeries data{tr("Data neighbour"), Mark::kPoints, {colours.accent}};
  ChartSeries queries{tr("Query neighbour"), Mark::kPoints, theme().style(Role::kQueryNode)};
  ChartSeries ends{{}, Mark::kPoints, {with_alpha(colours.accent, 0.5)}, {}, 3.5};

  const ChartPoint origin;
  for (const auto& neighbour : around.data) {
    ChartPoint at =
        fanned(origin, neighbour.edge.distance, data.points.size(), around.data.size(), 1.0);
    near.points.insert(near.points.end(), {origin, at});
    for (std::size_t i = 0; i < neighbour.onward.size(); ++i) {
      ends.points.push_back(
          fanned(at, neighbour.onward[i].distance, i, neighbour.onward.size(), 0.7));
      onward.points.insert(onward.points.end(), {at, ends.points.back()});
    }
    at.tip = edge_tip(workload, Side::kData, neighbour.edge);
    data.points.push_back(std::move(at));
  }
  for (const Match& edge : around.queries) {
    ChartPoint at =
        fanned(origin, -edge.distance, queries.points.size(), around.queries.size(), 1.0);
    ignored.points.insert(ignored.points.end(), {origin, at});
    at.tip = edge_tip(workload, Side::kQuery, edge);
    at.id = edge.row;
    queries.points.push_back(std::move(at));
  }

  Chart chart{{tr("Edge lengths are true, angles are not")},
              {.ticked = false},
              {ignored, onward, ends, near}};
  chart.equal_scales = true;
  if (around.score.has_data_neighbour()) {
    add_root_mean(chart, tr("Query to its neighbours"), origin, around.score.d1,
                  query_style.colour);
    add_root_mean(chart, tr("Neighbours to theirs"), {std::sqrt(around.score.d1), 0},
                  around.score.d2, colours.accent);
  }
  chart.series.insert(chart.series.end(),
                      {data, queries, {{}, Mark::kPoints, query_style, {origin}, 18}});
  return chart;
}

}  // namespace joinscope
