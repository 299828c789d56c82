#include "core/join/ground_truth.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "core/join/exact/exact.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

Workload truth_workload(Metric metric = Metric::kL2) {
  return make_workload(test::clustered(400, 8, 1), test::clustered(600, 8, 2), metric);
}

TEST(Truth, IsExactWhereAffordable) {
  const Workload workload = truth_workload();
  const double threshold = test::threshold_for(workload, 4);
  const TruthPtr truth = GroundTruth(workload).at(threshold);
  EXPECT_TRUE(truth->exact());
  EXPECT_EQ(test::pairs_of(truth->pairs), test::brute_force(workload, threshold));
  EXPECT_EQ(estimate_recall(truth->pairs, *truth), (RecallEstimate{1, 1, 1, false}));
}

TEST(Truth, ServesSmallerThresholdsWithoutAJoin) {
  const Workload workload = truth_workload();
  const double wide = test::threshold_for(workload, 10);
  GroundTruth store(workload);
  store.at(wide);
  EXPECT_TRUE(store.has(wide * 0.9));
  EXPECT_FALSE(store.has(wide * 1.1));
  std::stop_source stop;
  stop.request_stop();
  const Progress cancelled(stop.get_token());
  EXPECT_EQ(test::pairs_of(store.at(wide * 0.9, cancelled)->pairs),
            test::brute_force(workload, wide * 0.9));
  EXPECT_TRUE(store.has(wide));
  EXPECT_THROW(store.at(wide * 1.1, cancelled), Cancelled);
}

TEST(Truth, NarrowingDecidesPairsOnTheThresholdExactly) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine}) {
    const Workload workload = truth_workload(metric);
    const TruthPtr wide = GroundTruth(workload).at(test::threshold_for(workload, 5));
    const test::PairList pairs = test::pairs_of(wide->pairs);
    for (std::size_t i = 0; i < pairs.size(); i += 97) {
      const auto [query, row] = pairs[i];
      const double on = exact_distance(metric, *workload.queries, query, *workload.data, row);
      EXPECT_THAT(test::pairs_of(narrow_truth(workload, *wide, on).pairs),
                  testing::Not(testing::Contains(pairs[i])));
      EXPECT_THAT(test::pairs_of(narrow_truth(workload, *wide, std::nextafter(on, 1e9)).pairs),
                  testing::Contains(pairs[i]));
    }
  }
}

TEST(Truth, SamplesQueriesByItsSeedWhenTooDear) {
  const Workload workload = truth_workload();
  const double threshold = test::threshold_for(workload, 10);
  const auto sampled = [&](std::uint64_t seed) {
    return GroundTruth(workload, {.seed = seed, .max_operations = 1, .min_sample = 150})
        .at(threshold);
  };
  const TruthPtr truth = sampled(1);
  ASSERT_EQ(truth->sample->size(), 150);
  EXPECT_EQ(truth->sample, sampled(1)->sample);
  EXPECT_NE(truth->sample, sampled(2)->sample);
  const PairTable all = exact_join(workload, threshold).pairs;
  for (RowId query = 0; query < all.queries(); ++query) {
    EXPECT_EQ(truth->pairs.of(query).size(), truth->covers(query) ? all.of(query).size() : 0);
  }
  EXPECT_NEAR(truth->join_size() / static_cast<double>(all.size()), 1, 0.3);
}

TEST(Truth, ShrinksItsSampleUntilThePairsFitAndGrowsAgainForASmallerThreshold) {
  const Workload workload = truth_workload();
  GroundTruth store(workload, {.max_pairs = 5000});
  const TruthPtr dense = store.at(1e6);
  EXPECT_FALSE(dense->exact());
  EXPECT_LE(dense->pairs.size(), 5000);
  EXPECT_DOUBLE_EQ(dense->join_size(), 400 * 600);
  EXPECT_TRUE(store.at(test::threshold_for(workload, 2))->exact());
}

TEST(Truth, IntervalCoversTheTrueRecallWhenWholeQueriesFail) {
  const Workload workload = truth_workload();
  const double threshold = test::threshold_for(workload, 10);
  const PairTable all = exact_join(workload, threshold).pairs;
  RunOptions most;
  most.rows.emplace();
  for (RowId query = 0; query < all.queries(); ++query) {
    if (query % 5 != 0) most.rows->push_back(query);
  }
  const PairTable found = exact_join(workload, threshold, most).pairs;
  const double recall = measure_recall(found, all).value();
  int covered = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    GroundTruth store(workload, {.seed = seed, .max_operations = 1, .min_sample = 100});
    const RecallEstimate estimate = estimate_recall(found, *store.at(threshold));
    EXPECT_TRUE(estimate.estimated);
    EXPECT_LT(estimate.high - estimate.low, 0.45);
    covered += estimate.low <= recall && recall <= estimate.high ? 1 : 0;
  }
  EXPECT_GE(covered, 90);
}

TEST(Truth, ASampleWithoutAMissStillLeavesDoubt) {
  const Workload workload = truth_workload();
  const TruthPtr truth = GroundTruth(workload, {.max_operations = 1, .min_sample = 50})
                             .at(test::threshold_for(workload, 10));
  const RecallEstimate estimate = estimate_recall(truth->pairs, *truth);
  EXPECT_EQ(estimate.value, kHighestEstimate);
  EXPECT_LT(estimate.low, 0.95);
}

}  // namespace
}  // namespace joinscope
