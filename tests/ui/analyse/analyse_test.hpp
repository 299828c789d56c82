#pragma once

#include <gmock/gmock.h>

#include <QListWidget>
#include <QMenu>
#include <QToolButton>

#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/recall.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"

namespace joinscope::test {

class Analyse : public WindowTest {
 protected:
  Analyse() {
    open(opened_gap());
    state_.show_workspace(Workspace::kAnalyse);
    settle();
  }

  void begin(const QString& experiment) {
    auto* list = find<QListWidget>("Experiments");
    const QRect row = list->visualItemRect(list->findItems(experiment, Qt::MatchExactly).at(0));
    QTest::mouseClick(list->viewport(), Qt::LeftButton, {}, row.center());
  }
  void show(const QString& experiment) {
    begin(experiment);
    settle();
  }

  [[nodiscard]] std::size_t place_of(const QString& chart, const QString& series) const {
    const auto& all = find<ChartView>(chart)->chart().series;
    return std::ranges::find(all, series, &ChartSeries::name) - all.begin();
  }
  [[nodiscard]] std::vector<ChartPoint> points(const QString& chart, const QString& series) const {
    const auto& all = find<ChartView>(chart)->chart().series;
    const std::size_t place = place_of(chart, series);
    return place < all.size() ? all[place].points : std::vector<ChartPoint>();
  }
  void click_point(const QString& chart, std::size_t series, std::size_t point) {
    auto* view = find<ChartView>(chart);
    click(view, view->place_of(series, point).toPoint());
  }

  [[nodiscard]] const Workload& workload() const { return state_.workload(); }
  [[nodiscard]] JoinResult join(const Method& config, std::optional<double> at = {}) const {
    return run_join(state_.project()->prepare(state_.spec().with(config)), config,
                    at.value_or(state_.threshold()));
  }
  [[nodiscard]] double recall_of(const JoinResult& result) const {
    return measure_recall(result.pairs, exact_join(workload(), state_.threshold()).pairs).value();
  }
  static Method preset(const char* name) { return find_preset(name).config; }
  /// Takes the entry at `place` of a chart's export menu.
  void export_chart(const QString& chart, int place, const std::string& file) {
    place == 0 ? answer_with_figure(in_folder(file)) : answer_with_path(in_folder(file));
    find<QToolButton>("Export " + chart)->menu()->actions().at(place)->trigger();
    settle();
  }
};

}  // namespace joinscope::test
