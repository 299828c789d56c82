#include "ui/analyse/offline_view.hpp"

#include <QGridLayout>
#include <QPushButton>
#include <algorithm>
#include <cmath>
#include <thread>

#include "ui/analyse/timed_view.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

QString index_title(IndexRole role) {
  if (role == IndexRole::kData) return QObject::tr("Data index");
  return role == IndexRole::kQueries ? QObject::tr("Query index") : QObject::tr("Merged index");
}

/// That of the method which is the first to need it.
Style index_style(IndexRole role) {
  if (role == IndexRole::kData) return theme().method_style("inlj");
  return theme().method_style(role == IndexRole::kQueries ? "sws" : "mi");
}

/// The two separate indexes end to end, above the merged one.
Chart index_bars(const std::vector<IndexCost>& indexes, ChartAxis axis,
                 double (*figure)(const IndexCost&)) {
  Chart chart{std::move(axis), {.categories = {QObject::tr("Separate"), QObject::tr("Merged")}}};
  if (indexes.size() == 1) chart.y.categories = {QObject::tr("One index")};
  double end = 0;
  for (const IndexCost& index : indexes) {
    const double row = index.role == IndexRole::kMerged ? 1 : 0;
    const double start = index.role == IndexRole::kQueries ? end : 0;
    end = start + figure(index);
    const QString tip = QObject::tr("%1\n%2 nodes and %3 edges in %4\nBuilt in %5")
                            .arg(index_title(index.role),
                                 format_value(static_cast<double>(index.nodes), Unit::kCount),
                                 format_value(static_cast<double>(index.edges), Unit::kCount),
                                 format_value(static_cast<double>(index.bytes), Unit::kBytes),
                                 timing_text(index.build));
    const bool last_in_row = index.role != IndexRole::kData || indexes.size() == 1;
    const ChartPoint bar{figure(index),
                         row,
                         tip,
                         {},
                         last_in_row ? format_value(end, chart.x.unit) : QString(),
                         Extent{start, end},
                         Extent{row - 0.3, row + 0.3}};
    chart.series.push_back({index_title(index.role), Mark::kBars, index_style(index.role), {bar}});
    chart.x.high = std::max(chart.x.high.value_or(0), end * 1.12);  // room for the total
  }
  return chart;
}

QString overhead_text(const std::optional<double>& overhead, bool self_join) {
  if (self_join)
    return QObject::tr("A self-join has one graph, which serves as the merged index too.");
  if (!overhead) return {};
  return (*overhead >= 0
              ? QObject::tr("The merged index takes %1 more than the two separate ones.")
              : QObject::tr("The merged index takes %1 less than the two separate ones."))
      .arg(format_value(std::abs(*overhead), Unit::kShare, 2));
}

/// The total time after each number of joins up to `most`.
ChartSeries running_total(const QString& name, const Style& style, double once, double each,
                          double most) {
  ChartSeries series{name, Mark::kCurve, style};
  double joins = 1;
  while (joins <= most) {
    series.points.push_back({joins, once + joins * each});
    joins = std::ceil(joins * 1.15);
  }
  return series;
}

}  // namespace

OfflineView::OfflineView(AppState& state, Lineup& lineup)
    : ExperimentView(state, "offline", tr("Offline cost"),
                     tr("What does an index cost, and when has it paid off?")),
      lineup_(lineup),
      time_card_(add_card("build-time", tr("Build time"), 0, 0)),
      size_card_(add_card("index-size", tr("Size of the graphs"), 0, 1)),
      break_even_card_(add_card("break-even", tr("Against the exact join"), 1, 0, {2, 1})),
      index_job_(state.jobs(), tr("Building indexes for the experiment")),
      timing_job_(state.jobs(), tr("Measuring the offline cost"), JobKind::kExclusive) {
  watch(index_job_);
  watch(timing_job_);
  grid().setRowStretch(0, 4);
  grid().setRowStretch(1, 7);
  QPushButton* rebuild = add_button(tr("Time the builds"),
                                    tr("Build each index three times, with no other job running"));
  connect(rebuild, &QPushButton::clicked, this, [this] {
    if (indexed_) start_timing(3);
    redraw();
  });
  connect(&lineup, &Lineup::changed, this, &OfflineView::refresh);
  connect(&break_even_card_.view(), &ChartView::point_clicked, this,
          [this](std::size_t id) { state_.set_config(Method(cost_.methods.at(id).run.config)); });
}

void OfflineView::start() {
  if (indexed_) {
    const bool same = lineup_.contenders() == specs_;
    if (!same || !(complete_ || timing_job_.running())) start_timing(0);
  } else if (!index_job_.running()) {
    index_job_.start(
        [project = *state_.project(), spec = state_.spec()](const Progress& progress) {
          for (const IndexRole role : kIndexRoles) project.index(spec, role, progress);
        },
        [this] {
          indexed_ = true;
          refresh();
        });
  }
}

void OfflineView::start_timing(std::size_t rebuilds) {
  specs_ = lineup_.contenders();
  complete_ = false;
  cost_ = {rebuilds == 0 ? cost_.indexes : std::vector<IndexCost>()};
  timing_job_.start(
      [this, project = *state_.project(), spec = state_.spec(), specs = specs_, rebuilds,
       known = cost_.indexes](const JobProgress& progress) {
        const auto show = [&](const OfflineCost& cost) {
          progress.post([this, cost] {
            cost_ = cost;
            redraw();
          });
          // Painting takes a core too: let it end before the next timing.
          std::this_thread::sleep_for(std::chrono::milliseconds(120));
        };
        return measure_offline_cost(project, spec, specs, {{}, rebuilds, known}, show, progress);
      },
      [this](OfflineCost cost) {
        cost_ = std::move(cost);
        complete_ = true;
        redraw();
      });
}

void OfflineView::stop() {
  index_job_.cancel();
  timing_job_.cancel();
}

void OfflineView::forget() {
  indexed_ = false;
  cost_ = {};
  complete_ = false;
}

void OfflineView::draw() {
  draw_indexes();
  draw_break_even();
}

void OfflineView::draw_indexes() {
  if (cost_.indexes.empty()) {
    time_card_.await(waiting_text());
    size_card_.await(waiting_text());
    return;
  }
  const bool self_join = state_.workload().self_join();
  const bool timed = cost_.indexes.front().build.repeats > 0;
  time_card_.present(index_bars(cost_.indexes, {tr("Build time"), Unit::kSeconds},
                                [](const IndexCost& index) { return index.build.median; }),
                     timed ? overhead_text(cost_.merged_time_overhead(), self_join)
                           : tr("Rough. “Time the builds” gives times that can be compared."));
  size_card_.present(
      index_bars(cost_.indexes, {tr("Size, without the vectors"), Unit::kBytes},
                 [](const IndexCost& index) { return static_cast<double>(index.bytes); }),
      overhead_text(cost_.merged_size_overhead(), self_join));
  const QString builds =
      timed ? tr("Build times are medians, taken with no other job running.")
            : tr("Build times were recorded when each index was built, perhaps beside other work.");
  const QString exact = cost_.exact_estimated ? tr(" The exact join, scaled up from a sample: %1.")
                                              : tr(" The exact join: %1.");
  set_note(builds +
           (cost_.exact_join.repeats > 0 ? exact.arg(timing_text(cost_.exact_join)) : QString()));
}

void OfflineView::draw_break_even() {
  if (cost_.methods.empty()) {
    return busy() ? break_even_card_.await(waiting_text()) : break_even_card_.clear(waiting_text());
  }
  double most = 100;
  for (const MethodCost& method : cost_.methods)
    most = std::max(most, 10 * method.break_even_joins.value_or(0));
  Chart chart{{tr("Joins at this threshold"), Unit::kCount, true},
              {tr("Total time, build included"), Unit::kSeconds, true}};
  chart.series.push_back(
      running_total(tr("Exact"), theme().method_style("exact"), 0, cost_.exact_join.median, most));
  QStringList verdicts;
  for (std::size_t id = 0; id < cost_.methods.size(); ++id) {
    const auto& [run, offline, joins] = cost_.methods[id];
    const Style style = curve_style(run.method);
    const QString name = curve_title(run);
    chart.series.push_back(running_total(name, style, offline, run.time.median, most));
    // Time that is saved by missing pairs is no bargain.
    if (run.recall.value < state_.spec().target_recall) {
      verdicts
          << tr("%1 misses the target (recall %2)").arg(name, format_percent(run.recall.value));
      continue;
    }
    verdicts << name + ' ' + (joins ? format_value(*joins, Unit::kCount) : tr("never"));
    if (!joins) continue;
    const QString tip =
        tr("%1 has paid off after %2 joins\nOffline: %3\nEach join: %4\nRecall %5")
            .arg(name, format_value(*joins, Unit::kCount), format_value(offline, Unit::kSeconds),
                 timing_text(run.time), recall_text(run.recall));
    chart.series.push_back(
        {name, Mark::kPoints, style, {{*joins, offline + *joins * run.time.median, tip, id}}, 10});
  }
  break_even_card_.present(std::move(chart),
                           tr("Joins until it has paid off: %1.").arg(verdicts.join(", ")));
}

}  // namespace joinscope
