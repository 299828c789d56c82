#include <QSpinBox>
#include <QTableView>

#include "core/api/experiments.hpp"
#include "tests/ui/analyse/analyse_test.hpp"
#include "ui/explore/query_model.hpp"

namespace joinscope::test {
namespace {

TEST_F(Analyse, TheEquiSizeJoinGrowsTheQueriesToTheDatasSize) {
  show("Equi-size join");
  const std::vector<ChartPoint> curve = points("Recall", "MI+SWS");
  ASSERT_EQ(curve.size(), 3);
  EXPECT_EQ(curve.back().x, 300);
}

TEST_F(Analyse, SwappingComparesBothWaysAndAClickSwaps) {
  show("Swapping the sides");
  const ChartPoint gain = points("Gain in distances", "INLJ").back();
  const JoinResult swapped =
      run_join(state_.project()->prepare(state_.spec().swapped().with({})), {}, gain.x);
  EXPECT_DOUBLE_EQ(gain.y, static_cast<double>(join({}, gain.x).stats.distances) /
                               static_cast<double>(swapped.stats.distances));
  const SetPair before = state_.spec().sides;
  click_point("Gain in distances", place_of("Gain in distances", "INLJ"), 0);
  EXPECT_EQ(state_.spec().sides, before.swapped());
}

TEST_F(Analyse, MatchesAgainstWorkFollowsTheSelectedQuery) {
  show("Matches against work");
  for (const RowId query : {3, 4}) {
    state_.select_query(query);
    settle();
    const JoinResult result = join({});
    const ChartPoint end = points("Matches found so far", "INLJ").at(0);
    EXPECT_EQ(end.x, result.work[query].distances());
    EXPECT_EQ(end.y, result.pairs.of(query).size());
  }
}

TEST_F(Analyse, TheLearnedGraphIsTriedOnQueriesThatItHasNotSeen) {
  show("An index for OOD queries");
  const QString chart = "Recall for the distances";
  EXPECT_THAT(text_of("Finding of Recall for the time"), testing::HasSubstr("60 queries"));
  EXPECT_EQ(points(chart, "MI+Cross").back().y, 1);
  EXPECT_GT(points(chart, "INLJ+Hybrid on Learned").at(0).y,
            points(chart, "INLJ+Hybrid on NSG").at(0).y);
}

TEST_F(Analyse, BuildSettingsAreSweptAndSetInExplore) {
  show("Build settings");
  const ChartPoint sparse = points("Distance computations", "INLJ").at(0);
  state_.show_workspace(Workspace::kExplore);
  settle();
  show_tab("Set-up");
  click("Build settings");
  type(find<QSpinBox>("Degree (R)"), QString::number(sparse.x));
  EXPECT_EQ(state_.spec().index.max_degree, sparse.x);
  EXPECT_EQ(sparse.y, static_cast<double>(join({}).stats.distances) / 120);
  EXPECT_THROW((void)find<QSpinBox>("efConstruction"), std::runtime_error);
}

TEST_F(Analyse, AutoIsTimedAgainForAnotherTarget) {
  type(find<QWidget>("Target recall"), "50");
  show("Latency and recall");
  click("Time Auto");
  click("Time Partition");
  const QString chart = "Over queue sizes 8 to 512";
  ASSERT_LT(points(chart, "Partition").at(0).y, 0.99);
  type(find<QWidget>("Target recall"), "99.9");
  EXPECT_GE(points(chart, "Partition").at(0).y, 0.99);
  EXPECT_GE(points(chart, "Auto").at(0).y, 0.999);
}

TEST_F(Analyse, SteppingTheCutoffLeavesNoNoiseInItsDigits) {
  for (int presses = 0; presses < 16; ++presses)
    QTest::keyClick(find<QWidget>("Cut-off"), Qt::Key_Down);
  settle();
  EXPECT_EQ(describe(state_.config()), "mi-adapt --ood-cutoff 0.7");
}

TEST_F(Analyse, TheCutoffsThatAreLabelledLieApart) {
  const auto* view = find<ChartView>("What the cut-off buys");
  std::vector<QPointF> taken{
      view->chart_layout().pixel(points(view->accessibleName(), "This cut-off").at(0))};
  for (const ChartPoint& point : points(view->accessibleName(), "Adaptive")) {
    if (point.label.isEmpty()) continue;
    const QPointF at = view->chart_layout().pixel(point);
    for (const QPointF& other : taken) EXPECT_GT((at - other).manhattanLength(), 15);
    taken.push_back(at);
  }
  EXPECT_GT(taken.size(), 1);
}

TEST_F(Analyse, ItsScoresFillAColumnThatExploreHidesWithoutThem) {
  Document separate = opened_gap();
  separate.spec = separate.spec.with({});
  click("Explore");
  open(separate);
  const auto* table = find<QTableView>("Queries");
  EXPECT_TRUE(table->isColumnHidden(QueryModel::kOod));
  click("Analyse");
  click("Explore");
  EXPECT_FALSE(table->isColumnHidden(QueryModel::kOod));
  EXPECT_NE(table->model()->index(0, QueryModel::kOod).data(), "–");
}

TEST_F(Analyse, WithKItPlotsRecallAgainstEfAndSaysWhatNeedsAThreshold) {
  Document nearest = opened_gap();
  nearest.spec = nearest.spec.with({});
  nearest.spec.question = Nearest{5};
  open(nearest);
  state_.show_workspace(Workspace::kAnalyse);
  show("Latency and recall");
  const std::vector<ChartPoint> curve = points("Recall against the search's width", "Graph search");
  ASSERT_EQ(curve.size(), swept_widths(5).size());
  EXPECT_EQ(curve.front().x, 5);
  EXPECT_LT(curve.front().y, curve.back().y);
  EXPECT_FALSE(find<QWidget>("Time SWS")->isEnabled());
  show("Across thresholds");
  EXPECT_THAT(find<ChartView>("Join size")->chart().empty_text.toStdString(),
              testing::HasSubstr("in place of k"));
  for (const char* other : {"Query by query", "Matches against work", "Offline cost", "Scaling",
                            "An index for OOD queries", "Build settings"}) {
    show(other);
    EXPECT_FALSE(find<ChartView>()->chart().empty()) << other;
  }
}

TEST_F(Analyse, JoinsOnCellsAreTimedAndPinnedLikeTheOthers) {
  show("Latency and recall");
  click("Time Partition");
  click("Time Online");
  for (const char* method : {"Partition", "Online"})
    EXPECT_EQ(points("Over queue sizes 8 to 512", method).size(), 1);
  click("Pin");
  const std::size_t series = find<ChartView>("Over queue sizes 8 to 512")->chart().series.size();
  open(state_.document());
  EXPECT_EQ(find<ChartView>("Over queue sizes 8 to 512")->chart().series.size(), series);
  for (const char* other : {"Where the time goes", "Offline cost"}) {
    show(other);
    EXPECT_FALSE(find<ChartView>()->chart().empty()) << other;
  }
}

}  // namespace

}  // namespace joinscope::test
