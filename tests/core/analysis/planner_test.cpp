#include "core/analysis/planner/planner.hpp"

#include <gmock/gmock.h>

#include "core/analysis/planner/graph_trial.hpp"
#include "core/api/project.hpp"
#include "core/api/run.hpp"
#include "core/api/samples.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/plain_join.hpp"

namespace joinscope {
namespace {

Workload planned_workload(std::size_t queries, std::size_t data, float gap) {
  const RawSets sets = generate({.queries = queries, .data = data, .dimension = 16, .gap = gap});
  return make_workload(sets.queries, sets.data);
}

Plan plan_for(const test::Rig& rig, double threshold, double target) {
  JoinSpec spec = rig.spec.at(threshold);
  spec.target_recall = target;
  return plan_join(rig.project, spec);
}

TEST(Planner, AOneOffJoinIsExactAndBuildsNothing) {
  test::Rig project(planned_workload(500, 2000, 0));
  const Plan plan = plan_for(project, 0.5, 0.99);
  EXPECT_TRUE(plan.config.exact());
  EXPECT_THAT(plan.reason, testing::HasSubstr("costs less than building"));
  EXPECT_FALSE(project.has_index(IndexRole::kMerged) || project.has_index(IndexRole::kData));
}

TEST(Planner, UnderAFilterTheMapIsChargedWithItsGraphsAndItsExpansion) {
  test::Rig rig(planned_workload(200, 4000, 0));
  RowMask kept(4000, true);
  std::fill_n(kept.begin(), 1000, false);
  rig.spec.data_filter = std::make_shared<const RowMask>(kept);
  const JoinSpec everything = rig.spec.with(find_preset("nnmap").config).at(1e3);
  EXPECT_TRUE(filter_calls_for_scan(rig.project, everything));
  EXPECT_FALSE(rig.has_index(IndexRole::kData));
  for (const IndexRole role : {IndexRole::kData, IndexRole::kQueries}) rig.index(role);
  EXPECT_TRUE(filter_calls_for_scan(rig.project, everything));
  rig.apply(edit::BuildNnMap{rig.spec.sides});
  EXPECT_TRUE(filter_calls_for_scan(rig.project, everything));
  EXPECT_FALSE(filter_calls_for_scan(rig.project, everything.at(1e-3)));
}

TEST(Planner, TheExactJoinFollowsThePlanThatAFilterWasJudgedBy) {
  test::Rig rig(planned_workload(2000, 4000, 0));
  RowMask kept(4000);
  std::fill_n(kept.begin(), 1000, true);
  rig.spec.data_filter = std::make_shared<const RowMask>(kept);
  rig.spec = rig.spec.with(find_preset("nnmap").config).at(1.0);
  const Outcome planned = run(rig, task::Plan());
  ASSERT_TRUE(planned.plan);
  rig.spec = planned.document.spec;
  EXPECT_FALSE(kept_exact_plan(rig.project, rig.spec.at(2.0)));
  const auto plan = kept_exact_plan(rig.project, rig.spec);
  ASSERT_TRUE(plan);
  EXPECT_EQ(join(rig.project, rig.spec).pairs.matches,
            exact_join(rig.workload(), 1.0).pairs.matches);
  // The plan's forecast of the work is the reason for the choice, so the join must bear it out.
  const double work = join(rig.project, rig.spec).stats.work;
  EXPECT_NEAR(work, plan->expected_work(), 0.1 * work);
  // A join follows the plan that it is given: without a pre-filter, it measures every pair.
  ASSERT_NE(plan->kind, PreFilterKind::kNone);
  EXPECT_LT(work, 2000 * 1000);
  EXPECT_EQ(
      exact_join(rig.workload(), 1.0, {.exact_plan = std::make_shared<ExactPlan>()}).stats.work,
      2000 * 1000);
}

TEST(Planner, OnAnIndexThatExistsItChoosesAGraphPlanThatHoldsAndRepeats) {
  test::Rig project(planned_workload(4000, 20000, 0));
  project.index(IndexRole::kMerged);
  const double threshold = test::threshold_for(project.workload(), 3);
  const Plan plan = plan_for(project, threshold, 0.99);
  EXPECT_TRUE(plan.config.merged()) << plan.reason;
  const Recall recall =
      measure_recall(run_join(project.prepare(plan.config), plan.config, threshold).pairs,
                     exact_join(project.workload(), threshold).pairs);
  EXPECT_GE(recall.value(), 0.99);
  EXPECT_NEAR(plan.estimated_recall, recall.value(), 0.005);
  const ThreadLimit one(1);
  EXPECT_EQ(plan_for(project, threshold, 0.99).reason, plan.reason);
  EXPECT_TRUE(plan_for(project, threshold, 1).config.exact());
}

/// One row in ten has a near copy, and no other match.
Workload rare_copies() {
  constexpr std::size_t kRows = 19'000;
  constexpr std::size_t kDimension = 16;
  Random random(1);
  Buffer<float> values(20'000 * kDimension);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto noise = static_cast<float>(random.normal());
    values[i] = i < kRows * kDimension ? noise : values[i - kRows * kDimension] + noise / 50;
  }
  return make_workload(nullptr, share(VectorSet(kDimension, std::move(values))));
}

TEST(Planner, WhereMatchesAreRareAGraphIsChargedWithItsCheckAndABadSearchIsExposed) {
  const test::Rig rig(rare_copies());
  const PairTable truth = exact_join(rig.workload(), 0.2).pairs;
  ASSERT_EQ(truth.size(), 1000);
  const GraphTrial sample(rig.project, rig.spec.at(0.2), 1000, 8e6, {});
  EXPECT_LE(sample.work(), 8e6);
  // The check needs 600 rows with a match, which are among 6,000.
  EXPECT_NEAR(sample.checking_work(), 6e6, 1e6);
  EXPECT_EQ(GraphTrial(rig.project, rig.spec.at(1e-6), 1000, 1e6, {}).checking_work(), HUGE_VAL);

  const Method merged = find_preset("mi").config;
  const Trial good = sample.run(rig.prepare(merged), merged, 1e12, {}).value();
  EXPECT_GE(good.assured_recall, 0.99);
  EXPECT_GT(good.work, sample.checking_work());
  const Walk hasty{.greedy_beam = 1, .convergence = 1};
  const double recall =
      measure_recall(run_join(rig.prepare(hasty), hasty, 0.2, {rig.workload().asked_rows()}).pairs,
                     truth)
          .value();
  ASSERT_LT(recall, 0.96);
  const Trial trial = sample.run(rig.prepare(hasty), hasty, 1e12, {}).value();
  EXPECT_NEAR(trial.recall, recall, 0.025);
  EXPECT_LT(trial.assured_recall, recall);
}

TEST(Planner, AMergedGraphIsTriedBeforeItsQueriesAreScoredAndOrdered) {
  const test::Rig rig(planned_workload(4000, 20000, 0));
  rig.index(IndexRole::kMerged);
  const Plan plan = plan_for(rig, test::threshold_for(rig.workload(), 3), 0.9);
  ASSERT_EQ(plan.config, find_preset("mi").config) << plan.reason;
  EXPECT_FALSE(rig.project.prepared(rig.spec.with(plan.config)));
}

TEST(Planner, ReachesTheTargetWhereThePublishedMethodFails) {
  test::Rig project(planned_workload(2000, 6000, 2));
  const double threshold = test::threshold_for(project.workload(), 10);
  const PairTable truth = exact_join(project.workload(), threshold).pairs;
  const auto recall_of = [&](const Method& config) {
    return measure_recall(run_join(project.prepare(config), config, threshold).pairs, truth)
        .value();
  };
  const Method fixed = find_preset("mi-adapt").config;
  ASSERT_LT(recall_of(fixed), 0.9);
  EXPECT_GE(recall_of(plan_for(project, threshold, 0.99).config), 0.99);
  EXPECT_THAT(ood_warning(project.prepare(fixed), fixed),
              testing::Optional(testing::HasSubstr("OOD")));
  EXPECT_NE(ood_warning(project.prepare({}), {}), std::nullopt);
}

TEST(Planner, QueriesFromTheDatasDistributionGetNoWarning) {
  test::Rig project(planned_workload(200, 1000, 0));
  for (const char* name : {"inlj", "mi"}) {
    const Method config = find_preset(name).config;
    EXPECT_EQ(ood_warning(project.prepare(config), config), std::nullopt);
  }
}

}  // namespace
}  // namespace joinscope
