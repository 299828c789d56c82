#include <gmock/gmock.h>

#include <QCheckBox>
#include <QTableView>

#include "core/api/samples.hpp"
#include "core/api/traffic.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/explore/query_model.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/traffic/traffic_layer.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;

class TrafficTest : public test::WindowTest {
 protected:
  TrafficTest() {
    const RawSets sets = generate({.queries = 80, .data = 500, .dimension = 8});
    const Workload workload = make_workload(sets.queries, sets.data);
    open(workload, test::threshold_for(workload, 3), "inlj");
    click("View: Traffic");
  }

  void toggle(const QString& name) { click(find<QCheckBox>(name), {6, 10}); }
  [[nodiscard]] int ink(bool of_drop) const {
    return test::count_pixels(find<MapView>("Traffic map")->grab_frame(),
                              mix(theme().colours().canvas, colour_of_change(of_drop), 0.85));
  }
};

TEST_F(TrafficTest, TogglingTheMergedIndexShowsTheRoadsFromTheEntryAsADrop) {
  EXPECT_GT(ink(false), 100);
  EXPECT_EQ(ink(true), 0);
  toggle("Merged index");
  EXPECT_EQ(state_.config(), find_preset("mi").config);
  EXPECT_GT(ink(true), 100);
  EXPECT_THAT(find<ChartView>("Distances by phase")->chart().y.categories,
              testing::ElementsAre("INLJ", "MI"));
  toggle("Hybrid search");
  EXPECT_THAT(find<ChartView>("Distances by phase")->chart().y.categories,
              testing::ElementsAre("MI", "MI+Hybrid"));
}

TEST_F(TrafficTest, WorkSharingIsChargedWithItsOrderingAndSaysWhatEachQuerySaved) {
  const auto* table = find<QTableView>("Queries");
  const auto cell = [&](int column) { return table->model()->index(5, column).data().toString(); };
  EXPECT_TRUE(table->isColumnHidden(QueryModel::kSaved));
  const int cold = cell(QueryModel::kSteps).toInt();
  toggle("Work sharing");
  EXPECT_FALSE(table->isColumnHidden(QueryModel::kSaved));
  EXPECT_EQ(cell(QueryModel::kSaved).toInt(), cold - cell(QueryModel::kSteps).toInt());

  const std::uint64_t ordering = state_.inputs()->tree->distances;
  const QString total = format_count(state_.join().run()->result.stats.distances + ordering);
  EXPECT_THAT(text_of("The join's work"),
              HasSubstr((total + " distances, " + format_count(ordering)).toStdString()));

  const auto all = static_cast<double>(state_.join().run()->result.stats.distances + ordering);
  EXPECT_EQ(text_of("distances a query"), format_number(all / 80).toStdString());

  auto* icicle = find<ChartView>("Sharing tree");
  const std::size_t last = icicle->chart().series.at(0).points.size() - 1;
  const std::size_t query = icicle->chart().series[0].points[last].id.value();
  click(icicle, icicle->place_of(0, last).toPoint());
  EXPECT_EQ(state_.query(), query);
}

}  // namespace
}  // namespace joinscope
