#include "ui/traffic/traffic_charts.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

double per_query(std::uint64_t distances, const Traffic& traffic) {
  return static_cast<double>(distances) /
         static_cast<double>(std::max<std::size_t>(traffic.queries, 1));
}

QString recall_phrase(const Traffic& traffic) {
  return (traffic.recall.estimated ? tr("a recall of about %1") : tr("a recall of %1"))
      .arg(format_percent(traffic.recall.value));
}

QString icicle_tip(const Workload& workload, const IcicleBox& box) {
  const QString first = row_title(workload, {Side::kQuery, box.first_query});
  const QString amount = format_value(std::abs(box.mean_saved));
  const QString line = (box.mean_saved < 0 ? tr("Needs %1 more distances than a cold start")
                                           : tr("Saves %1 distances against a cold start"))
                           .arg(amount);
  return box.queries == 1
             ? first + '\n' + line
             : tr("%1 and %2 more\n%3, on average").arg(first, format_count(box.queries - 1), line);
}

}  // namespace

Chart phase_chart(const Traffic& traffic, const Traffic* baseline) {
  struct Part {
    QString name;
    std::uint64_t PhaseDistances::*distances;
    QColor colour;
  };
  const std::array parts{
      Part{tr("Ordering"), &PhaseDistances::ordering, theme().colours().muted},
      Part{tr("Seeds"), &PhaseDistances::seeding, theme().style(Role::kSeed).colour},
      Part{tr("Greedy"), &PhaseDistances::greedy, theme().style(Role::kGreedy).colour},
      Part{tr("Expansion"), &PhaseDistances::expansion, theme().style(Role::kMatch).colour},
      Part{tr("Scan"), &PhaseDistances::scan, theme().colours().data_cloud}};
  Chart chart{.x = {.title = tr("Distances a query"), .low = 0}};
  for (const Traffic* join : {baseline, &traffic}) {
    if (join == nullptr) continue;
    const auto row = static_cast<double>(chart.y.categories.size());
    chart.y.categories << traffic_title(*join);
    double end = 0;
    for (const Part& part : parts) {
      const std::uint64_t distances = join->phases.*part.distances;
      if (distances == 0) continue;
      const double share = per_query(distances, *join);
      ChartPoint bar{share, row,
                     tr("%1 in %2\n%3 distances, or %4 a query")
                         .arg(part.name, chart.y.categories.last(), format_count(distances),
                              format_number(share))};
      bar.x_extent = {end, end + share};
      bar.y_extent = {row - 0.32, row + 0.32};
      end += share;
      chart.series.push_back({part.name, Mark::kBars, {part.colour, Marker::kSquare}, {bar}});
    }
  }
  return chart;
}

Chart rank_chart(const TrafficPicture& picture) {
  Chart chart{.x = {.title = tr("Rows, the busiest first"), .unit = Unit::kCount, .log = true},
              .y = {.title = tr("Visits"), .unit = Unit::kCount, .low = 0}};
  const std::array joins{picture.baseline.get(), picture.traffic.get()};
  for (std::size_t i = 0; i < joins.size(); ++i) {
    if (joins.at(i) == nullptr) continue;
    const Method& method = joins.at(i)->method;
    ChartSeries series{traffic_title(*joins.at(i)), Mark::kCurve,
                       theme().method_style(nearest_preset(method).name)};
    series.dashed = i == 0;
    for (const RowTraffic& row : picture.ranked.at(i)) {
      series.points.push_back(
          {static_cast<double>(series.points.size() + 1), static_cast<double>(row.visits)});
    }
    chart.series.push_back(std::move(series));
  }
  return chart;
}

Chart sharing_chart(const Workload& workload, const std::vector<IcicleBox>& boxes) {
  // Few shades are told apart more easily than many, and one extreme query should not set them.
  constexpr double kShades = 5;
  std::vector<double> amounts(boxes.size());
  std::ranges::transform(boxes, amounts.begin(),
                         [](const IcicleBox& box) { return std::abs(box.mean_saved); });
  std::ranges::sort(amounts);
  const double full = amounts.empty() ? 1 : std::max(amounts[amounts.size() * 19 / 20], 1.0);

  ChartSeries saved{tr("Saves distances"), Mark::kBars, {colour_of_change(true), Marker::kSquare}};
  ChartSeries lost{tr("Costs more"), Mark::kBars, {colour_of_change(false), Marker::kSquare}};
  Chart chart{.x = {.title = tr("Branches of the sharing tree"), .unit = Unit::kCount, .low = 0},
              .y = {.title = tr("Parents above children"), .high = 0, .ticked = false}};
  for (const IcicleBox& box : boxes) {
    ChartSeries& series = box.mean_saved < 0 ? lost : saved;
    const double shade = std::ceil(kShades * std::min(std::abs(box.mean_saved) / full, 1.0));
    ChartPoint cell{(box.left + box.right) / 2, -(box.top + box.bottom) / 2,
                    icicle_tip(workload, box), box.first_query};
    cell.x_extent = {box.left, box.right};
    cell.y_extent = {-box.bottom, -box.top};
    cell.fill = mix(theme().colours().border, series.style.colour, shade / kShades);
    series.points.push_back(std::move(cell));
  }
  for (const ChartSeries& series : {saved, lost}) {
    if (!series.points.empty()) chart.series.push_back(series);
  }
  return chart;
}

QString describe_traffic(const Traffic& traffic, const Traffic* baseline, double target_recall) {
  const auto sentence = [](const Traffic& join) {
    const QString ordering =
        join.phases.ordering == 0
            ? QString()
            : tr(", %1 of them to order the queries,").arg(format_count(join.phases.ordering));
    return tr("%1 computes %2%3 for %4.")
        .arg(traffic_title(join),
             format_count(join.phases.total(), tr("distance"), tr("distances")), ordering,
             recall_phrase(join));
  };
  if (!traffic.method.walks()) {
    return tr("This method walks no graph. Each query meets %1 rows, and most are ruled out by a "
              "bound.")
        .arg(format_number(per_query(traffic.phases.scan, traffic)));
  }
  if (baseline == nullptr) return sentence(traffic);
  QString both = sentence(*baseline) + ' ' + sentence(traffic);
  if (!traffic.recall.reaches(target_recall) || baseline->phases.total() == 0) return both;
  const double change =
      static_cast<double>(traffic.phases.total()) / static_cast<double>(baseline->phases.total()) -
      1;
  return both + ' ' +
         (change <= 0 ? tr("That is %1 less work.") : tr("That is %1 more work."))
             .arg(format_value(std::abs(change), Unit::kShare, 2));
}

}  // namespace joinscope
