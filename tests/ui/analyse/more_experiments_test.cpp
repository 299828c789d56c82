#include <QSpinBox>

#include "core/api/experiments.hpp"
#include "tests/ui/analyse/analyse_test.hpp"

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

TEST_F(Analyse, MatchesAgainstStepsFollowsTheSelectedQuery) {
  show("Matches against steps");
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
  click("Build settings");
  type(find<QSpinBox>("Degree (R)"), QString::number(sparse.x));
  EXPECT_EQ(state_.spec().index.max_degree, sparse.x);
  EXPECT_EQ(sparse.y, static_cast<double>(join({}).stats.distances) / 120);
  EXPECT_THROW((void)find<QSpinBox>("efConstruction"), std::runtime_error);
}

TEST_F(Analyse, WithKItPlotsRecallAgainstEfAndSaysWhatNeedsAThreshold) {
  Document nearest = opened_gap();
  nearest.spec = nearest.spec.with({});
  nearest.spec.question = Nearest{5};
  open(nearest);
  state_.show_workspace(Workspace::kAnalyse);
  show("Latency and recall");
  const std::vector<ChartPoint> curve = points("Recall against the search's width", "INLJ");
  ASSERT_EQ(curve.size(), swept_widths(5).size());
  EXPECT_EQ(curve.front().x, 5);
  EXPECT_LT(curve.front().y, curve.back().y);
  EXPECT_FALSE(find<QWidget>("Time SWS")->isEnabled());
  show("Across thresholds");
  EXPECT_THAT(find<ChartView>("Join size")->chart().empty_text.toStdString(),
              testing::HasSubstr("in place of k"));
  for (const char* other : {"Query by query", "Matches against steps", "Offline cost", "Scaling",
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
