#include "core/api/thresholds.hpp"

#include <gmock/gmock.h>

#include "core/join/exact/exact.hpp"
#include "core/support/round_numbers.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

double true_pair_count(const Workload& workload, double threshold) {
  return static_cast<double>(exact_join(workload, threshold).pairs.size());
}

void expect_usable_range(const ThresholdAdvice& advice) {
  const ThresholdRange& range = advice.range();
  EXPECT_GE(range.lowest, 0);
  EXPECT_LE(range.lowest, range.first);
  EXPECT_LE(range.first, range.highest);
  EXPECT_GE((range.highest - range.lowest) / range.step, 99);
  EXPECT_LE((range.highest - range.lowest) / range.step, 1003);
  EXPECT_THAT(advice.ladder(), testing::SizeIs(testing::AllOf(testing::Ge(1), testing::Le(7))));
}

TEST(ThresholdAdvice, FindsTheThresholdForAWantedJoinSize) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine}) {
    const Workload workload =
        make_workload(test::clustered(500, 12, 1), test::clustered(4000, 12, 2), metric);
    const ThresholdAdvice advice(workload);
    expect_usable_range(advice);
    for (const double matches : {0.1, 1.0, 10.0, 300.0}) {
      const double threshold = advice.threshold_for(matches);
      EXPECT_NEAR(true_pair_count(workload, threshold) / 500 / matches, 1, 0.1);
      EXPECT_NEAR(advice.matches_per_query(threshold) / matches, 1, 0.02);
    }
  }
}

TEST(ThresholdAdvice, CountsASelfJoinsPairsOnceAndNoRowWithItself) {
  const Workload workload = make_workload(nullptr, test::set_of({{0}, {1}, {3}, {7}}));
  const ThresholdAdvice advice(workload);
  EXPECT_EQ(advice.expected_pairs(0.5), 0);
  EXPECT_EQ(advice.expected_pairs(3), 2);
  EXPECT_EQ(advice.expected_pairs(100), 6);
  EXPECT_EQ(true_pair_count(workload, advice.threshold_for(1)), 4);
  EXPECT_EQ(true_pair_count(workload, advice.threshold_for(1000)), 6);
  expect_usable_range(advice);
}

TEST(ThresholdAdvice, FollowsTheFilters) {
  Workload workload = make_workload(test::set_of({{0}, {50}}), test::set_of({{1}, {2}, {51}}));
  workload.query_filter = std::make_shared<const RowMask>(RowMask{true, false});
  workload.data_filter = std::make_shared<const RowMask>(RowMask{false, true, true});
  const ThresholdAdvice advice(workload);
  EXPECT_EQ(advice.expected_pairs(10), 1);
  EXPECT_EQ(advice.matches_per_query(100), 2);
}

TEST(ThresholdAdvice, CopesWithOneRowAndWithIdenticalRows) {
  expect_usable_range(ThresholdAdvice(make_workload(nullptr, test::set_of({{1, 2}}))));
  for (const std::size_t rows : {3, 900}) {
    const Workload same = make_workload(nullptr, test::set_of({rows, {1, 2}}));
    const ThresholdAdvice advice(same);
    expect_usable_range(advice);
    EXPECT_EQ(true_pair_count(same, advice.range().first), rows * (rows - 1) / 2);
  }
}

TEST(ThresholdAdvice, RefusesAnImpossibleWish) {
  const ThresholdAdvice advice(make_workload(nullptr, test::clustered(20, 4, 1)));
  EXPECT_THROW((void)advice.threshold_for(0), UsageError);
  EXPECT_THROW((void)advice.threshold_for(std::nan("")), UsageError);
}

TEST(ThresholdAdvice, WarnsOfAResultBeyondAnyMemory) {
  const ThresholdAdvice advice(make_workload(nullptr, test::clustered(1'000'000, 2, 1)));
  EXPECT_FALSE(advice.memory_warning(advice.range().lowest));
  EXPECT_THAT(advice.memory_warning(1e9), testing::Optional(testing::HasSubstr("million pairs")));
}

TEST(RoundNumbers, AreTheDecimalsThatPeopleWouldType) {
  EXPECT_THAT(round_steps(0.07, 0.42, 4), testing::ElementsAre(0.1, 0.2, 0.3, 0.4));
  EXPECT_THAT(round_steps(-10, 10, 5), testing::ElementsAre(-10, -5, 0, 5, 10));
  EXPECT_THAT(round_steps(0, 4, 4), testing::ElementsAre(0, 2, 4));
}

}  // namespace
}  // namespace joinscope
