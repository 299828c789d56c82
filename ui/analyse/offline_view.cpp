#include <QCoreApplication>
#include <algorithm>
#include <cmath>
#include <future>

#include "ui/analyse/experiments.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

QString index_title(IndexRole role) {
  if (role == IndexRole::kData) return tr("Data index");
  return role == IndexRole::kQueries ? tr("Query index") : tr("Merged index");
}

/// That of the method which is the first to need it.
Style index_style(IndexRole role) {
  if (role == IndexRole::kData) return theme().method_style("inlj");
  return theme().method_style(role == IndexRole::kQueries ? "sws" : "mi");
}

/// The two separate indexes end to end, above the merged one.
Chart index_bars(const std::vector<IndexCost>& indexes, ChartAxis axis,
                 double (*figure)(const IndexCost&)) {
  Chart chart{std::move(axis), {.categories = {tr("Separate"), tr("Merged")}}};
  if (indexes.size() == 1) chart.y.categories = {tr("One index")};
  double end = 0;
  for (const IndexCost& index : indexes) {
    const double row = index.role == IndexRole::kMerged ? 1 : 0;
    const double start = index.role == IndexRole::kQueries ? end : 0;
    end = start + figure(index);
    ChartPoint bar{figure(index), row};
    bar.tip =
        tr("%1\n%2 nodes and %3 edges in %4\nBuilt in %5")
            .arg(index_title(index.role), format_count(index.nodes), format_count(index.edges),
                 format_bytes(index.bytes), timing_phrase(index.build));
    bar.x_extent = {start, end};
    bar.y_extent = {row - 0.3, row + 0.3};
    if (index.role != IndexRole::kData || indexes.size() == 1)
      bar.label = format_value(end, chart.x.unit);
    chart.series.push_back({index_title(index.role), Mark::kBars, index_style(index.role), {bar}});
    chart.x.high = std::max(chart.x.high.value_or(0), end * 1.12);  // room for the total
  }
  return chart;
}

QString overhead_text(const std::optional<double>& overhead, bool self_join) {
  if (self_join) return tr("A self-join has one graph, which serves as the merged index too.");
  if (!overhead) return {};
  return (*overhead >= 0 ? tr("The merged index takes %1 more than the two separate ones.")
                         : tr("The merged index takes %1 less than the two separate ones."))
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

Figure break_even(const OfflineCost& cost, double target_recall) {
  double most = 100;
  for (const MethodCost& method : cost.methods)
    most = std::max(most, 10 * method.break_even_joins.value_or(0));
  Chart chart{{tr("Joins at this threshold"), Unit::kCount, true},
              {tr("Total time, build included"), Unit::kSeconds, true}};
  chart.series = {
      running_total(tr("Exact"), curve_style("exact"), 0, cost.exact_join.median, most)};
  QStringList verdicts;
  for (std::size_t id = 0; id < cost.methods.size(); ++id) {
    const auto& [run, offline, joins] = cost.methods[id];
    const Style style = curve_style(run.method);
    const QString name = curve_title(run);
    chart.series.push_back(running_total(name, style, offline, run.time.median, most));
    // Time that is saved by missing pairs is no bargain.
    if (run.recall.value < target_recall) {
      verdicts
          << tr("%1 misses the target (recall %2)").arg(name, format_percent(run.recall.value));
      continue;
    }
    verdicts << name + ' ' + (joins ? format_value(*joins) : tr("never"));
    if (!joins) continue;
    const QString tip = tr("%1 has paid off after %2 joins\nOffline: %3\nEach join: %4\nRecall %5")
                            .arg(name, format_value(*joins), format_value(offline, Unit::kSeconds),
                                 timing_phrase(run.time), recall_phrase(run.recall));
    chart.series.push_back(
        {name, Mark::kPoints, style, {{*joins, offline + *joins * run.time.median, tip, id}}, 10});
  }
  return {chart, tr("Joins until it has paid off: %1.").arg(verdicts.join(", "))};
}

/// What the indexes cost, and when they have paid for themselves.
class OfflineView : public ExperimentView {
 public:
  explicit OfflineView(Bench& bench)
      : ExperimentView(bench, {"offline", tr("Offline cost"),
                               tr("What does an index cost, and when has it paid off?")}) {
    hint = tr("Click where a method crosses the exact join to load it.");
    grid().setRowStretch(0, 4);
    grid().setRowStretch(1, 7);
    const QString tip = tr("Build each index three times, with no other job running");
    on_click(add_button(tr("Time the builds"), tip), this, [this] {
      cost_.drop();
      so_far_ = {};
      rebuilds_ = 3;
      refresh();
    });
    break_even_.on_point(
        [this](std::size_t id) { state_.set_config(Method(so_far_.methods.at(id).run.config)); });
  }

 private:
  void forget() override {
    ExperimentView::forget();
    so_far_ = {};
    rebuilds_ = 0;
  }

  /// The figures come one by one, into `so_far_`.
  void measure() {
    // The builds are a job of their own, as a timing holds up all other work.
    const auto build = [](const Project& project, const JoinSpec& spec, const Progress& progress) {
      for (const IndexRole role : kIndexRoles) project.index(spec, role, progress);
      return true;
    };
    if (!built_.ask(state_.spec().index, build)) return;
    const std::vector<RunSpec> specs = bench_.lineup.contenders();
    if (std::exchange(specs_, specs) != specs) so_far_ = {so_far_.indexes};
    const OfflineOptions options{{}, rebuilds_, so_far_.indexes};
    const auto time = [=, this](const Project& project, const JoinSpec& spec,
                                const JobProgress& progress) {
      const auto show = [&](const OfflineCost& cost) {
        const auto painted = std::make_shared<std::promise<void>>();
        progress.post([this, cost, painted] {
          so_far_ = cost;
          redraw();
          QCoreApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
          painted->set_value();
        });
        // Painting takes a core too, so the next timing waits for it, unless the post is dropped.
        painted->get_future().wait_for(std::chrono::milliseconds(120));
      };
      return measure_offline_cost(project, spec, specs, options, show, progress);
    };
    if (const auto cost = cost_.ask(specs, time)) so_far_ = *cost;
  }

  void draw() override {
    measure();
    const OfflineCost& cost = so_far_;
    cost.methods.empty() ? await(break_even_)
                         : break_even_.present(break_even(cost, state_.spec().target_recall));
    if (cost.indexes.empty()) {
      await(time_);
      return await(size_);
    }
    const bool self_join = state_.workload().self_join();
    const bool timed = cost.indexes.front().build.repeats > 0;
    time_.present({index_bars(cost.indexes, {tr("Build time"), Unit::kSeconds},
                              [](const IndexCost& index) { return index.build.median; }),
                   timed ? overhead_text(cost.merged_time_overhead(), self_join)
                         : tr("Rough. “Time the builds” gives times that can be compared.")});
    size_.present(
        {index_bars(cost.indexes, {tr("Size, without the vectors"), Unit::kBytes},
                    [](const IndexCost& index) { return static_cast<double>(index.bytes); }),
         overhead_text(cost.merged_size_overhead(), self_join)});
    QString note =
        timed
            ? tr("Build times are medians, taken with no other job running.")
            : tr("Build times were recorded when each index was built, perhaps beside other work.");
    const QString exact = cost.exact_estimated ? tr(" The exact join, scaled up from a sample: %1.")
                                               : tr(" The exact join: %1.");
    if (cost.exact_join.repeats > 0) note += exact.arg(timing_phrase(cost.exact_join));
    set_note(note);
  }

  ChartCard& time_ = add_card("build-time", tr("Build time"), 0, 0);
  ChartCard& size_ = add_card("index-size", tr("Size of the graphs"), 0, 1);
  ChartCard& break_even_ = add_card("break-even", tr("Against the exact join"), 1, 0, {2, 1});
  /// For the methods in `specs_`. Its indexes are not measured again for other methods.
  OfflineCost so_far_;
  std::vector<RunSpec> specs_;
  std::size_t rebuilds_ = 0;
  Result<bool> built_{this, tr("Building indexes for the experiment")};
  Result<OfflineCost> cost_{this, tr("Measuring the offline cost"), {}, JobKind::kExclusive};
};

}  // namespace

ExperimentView* make_offline_view(Bench& bench) {
  return new OfflineView(bench);
}

}  // namespace joinscope
