#include "core/api/studies.hpp"

#include <gmock/gmock.h>

#include "core/join/ground_truth.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using testing::ElementsAre;

class QueryStudy : public testing::Test {
 protected:
  Workload workload_ =
      make_workload(test::clustered(200, 24, 1, 0.5F), test::clustered(800, 24, 2));
  double threshold_ = test::threshold_for(workload_, 5);
  test::Rig project_{workload_};
  TruthPtr truth_ = GroundTruth(workload_).at(threshold_);
};

TEST_F(QueryStudy, SortsQueriesIntoTheNineCells) {
  const std::vector<QueryOutcome> method{{0, 5, {1, 2}}, {1, 9, {2, 2}}, {2, 7, {0, 0}}};
  const std::vector<QueryOutcome> baseline{{0, 6, {2, 2}}, {1, 8, {1, 2}}, {2, 7, {0, 0}}};
  OutcomeTable expected;
  expected[0][0] = {0};
  expected[2][2] = {1};
  expected[1][1] = {2};
  EXPECT_EQ(compare_outcomes(method, baseline), expected);
}

TEST_F(QueryStudy, BucketsMatchesByPowersOfTwo) {
  const std::vector<QueryOutcome> outcomes{{0, 0, {0, 0}}, {1, 0, {1, 3}}, {2, 0, {3, 4}}};
  const std::vector<MatchBucket> found = bucket_matches(outcomes, &Recall::found);
  ASSERT_EQ(found.size(), 4);
  EXPECT_EQ(found[3].least, 4);
  EXPECT_EQ(found[3].most, 7);
  EXPECT_THAT(found[2].queries, ElementsAre(2));
  EXPECT_THAT(bucket_matches(outcomes, &Recall::total)[2].queries, ElementsAre(1));
}

TEST_F(QueryStudy, ApproachEndsAtTheQuerysLastStepAndNearestMatch) {
  const Method config = find_preset("inlj").config;
  const JoinInputs inputs = project_.prepare(config);
  const JoinResult result = run_join(inputs, config, threshold_);
  const RowId query = test::pairs_of(result.pairs).front().first;
  const std::vector<ApproachPoint> points =
      trace_approach(inputs, config, threshold_, std::vector{query}).points;
  EXPECT_EQ(points.back().step, result.work[query].distances());
  EXPECT_FLOAT_EQ(points.back().median,
                  std::ranges::min(result.pairs.of(query), {}, &Match::distance).distance);
  EXPECT_TRUE(std::ranges::is_sorted(points, std::greater{}, &ApproachPoint::median));
  EXPECT_TRUE(trace_approach(inputs, config, threshold_, {}).points.empty());
}

TEST_F(QueryStudy, OodStudyForetellsTheAdaptiveJoinAtAnyCutoff) {
  for (const bool bridge : {false, true}) {
    Method config = adaptive_variant(Walk{.bridge = bridge, .hybrid_beam = 32});
    const OodStudy study = study_ood(project_.project, project_.spec.with(config), *truth_);
    for (const double cutoff : {0.0, 1.0, 1.2, 1.5, 100.0}) {
      config.walk().ood_cutoff = cutoff;
      const JoinResult result = run_join(project_.prepare(config), config, threshold_);
      EXPECT_EQ(study.at_cutoff(cutoff).recall.found, result.pairs.size());
      EXPECT_DOUBLE_EQ(study.at_cutoff(cutoff).steps_per_query,
                       static_cast<double>(result.stats.distances) / 200);
    }
  }
}

TEST_F(QueryStudy, HistogramKeepsQueriesWithoutDataNeighboursApart) {
  OodScores scores(200, OodScore{1, 1});
  scores[3] = {};
  scores[4] = {3, 2};
  scores[5] = {1, 0};
  const ScoreHistogram histogram = bin_scores(workload_, scores);
  EXPECT_THAT(histogram.no_data_neighbour, ElementsAre(3));
  EXPECT_THAT(histogram.bins.back().queries, ElementsAre(5));
  // A score of exactly 1.5 is not above that cut-off, so its bar ends there.
  EXPECT_THAT(std::ranges::find(histogram.bins, 1.5, &ScoreBin::high)->queries, ElementsAre(4));
}

TEST_F(QueryStudy, PredictivePowerCountsOrderedPairsAndHalvesTies) {
  OodStudy study{std::make_shared<const OodScores>(OodScores{{1, 1}, {2, 1}, {2, 1}, {9, 1}})};
  study.bfs = {{0, 0, {1, 1}}, {1, 0, {1, 1}}, {2, 0, {0, 1}}, {3, 0, {0, 0}}};
  EXPECT_EQ(study.predictive_power(), 0.75);
  study.bfs[2].recall.found = 1;
  EXPECT_EQ(study.predictive_power(), std::nullopt);
}

TEST_F(QueryStudy, NeighbourhoodHoldsTheEdgesOfD1AndD2) {
  const auto scores = project_.prepare(find_preset("mi").config).ood;
  const auto query = static_cast<RowId>(
      std::ranges::find_if(*scores, &OodScore::has_data_neighbour) - scores->begin());
  const OodNeighbourhood around =
      ood_neighbourhood(workload_, *project_.index(IndexRole::kMerged), query);
  double near = 0;
  double onward = 0;
  double linked = 0;
  for (const auto& neighbour : around.data) {
    near += neighbour.edge.distance * neighbour.edge.distance;
    // d2 is the mean of the neighbours' own means.
    const auto edges = static_cast<double>(neighbour.onward.size());
    for (const Match& edge : neighbour.onward) onward += edge.distance * edge.distance / edges;
    linked += edges > 0 ? 1 : 0;
  }
  EXPECT_NEAR(near / static_cast<double>(around.data.size()) / (*scores)[query].d1, 1, 1e-4);
  EXPECT_NEAR(onward / linked / (*scores)[query].d2, 1, 1e-4);
}

}  // namespace
}  // namespace joinscope
