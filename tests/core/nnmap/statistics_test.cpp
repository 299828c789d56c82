#include "core/api/nn_maps.hpp"

#include <gmock/gmock.h>

#include <set>

#include "tests/core/nnmap/map_fixtures.hpp"

namespace joinscope::test {
namespace {

NnMapStatistics statistics_of(const Workload& workload, const NnMapOptions& options) {
  test::Rig project(workload);
  store_map(project, project.spec.sides, options);
  return {workload, project.project.nn_map(project.spec)};
}

std::vector<Workload> statistics_workloads() {
  return {make_workload(clustered(600, 12, 1), clustered(1500, 12, 2)),
          make_workload(nullptr, clustered(900, 12, 3), Metric::kCosine)};
}

TEST(NnMapStatistics, TheHeadIsExact) {
  for (const Workload& workload : statistics_workloads()) {
    const NnMapStatistics statistics = statistics_of(workload, {.width = 8, .exact = true});
    const double threshold = statistics.head_end() * 0.999;
    const JoinEstimate estimate = statistics.at(threshold);
    EXPECT_TRUE(estimate.pairs_exact);
    EXPECT_GT(estimate.pairs(), 0);
    EXPECT_EQ(estimate.pairs(), exact_join(workload, threshold).pairs.size());
    EXPECT_FALSE(statistics.at(statistics.head_end() * 1.001).pairs_exact);
  }
}

TEST(NnMapStatistics, MatchedQueriesAreExactAndTheTailIsNearAtAnyThreshold) {
  for (const Workload& workload : statistics_workloads()) {
    const NnMapStatistics statistics = statistics_of(workload, {.exact = true});
    for (const double matches : {2, 20, 300}) {
      const double threshold = threshold_for(workload, matches);
      const PairList truth = pairs_of(exact_join(workload, threshold).pairs);
      std::set<RowId> matched;
      for (const auto& [query, row] : truth) {
        matched.insert(query);
        if (workload.self_join()) matched.insert(row);
      }
      const JoinEstimate estimate = statistics.at(threshold);
      EXPECT_TRUE(estimate.matched_exact);
      EXPECT_EQ(estimate.matched_queries, matched.size());
      EXPECT_NEAR(estimate.pairs() / static_cast<double>(truth.size()), 1, 0.15);
      EXPECT_NEAR(statistics.threshold_for(static_cast<double>(truth.size())) / threshold, 1, 0.05);
    }
  }
}

TEST(NnMapStatistics, ASearchedOrPartialMapClaimsNothingExact) {
  const Workload workload = statistics_workloads().front();
  EXPECT_FALSE(statistics_of(workload, {}).at(0.1).matched_exact);
  const double threshold = threshold_for(workload, 20);
  const JoinEstimate half = statistics_of(workload, {.exact = true, .coverage = 0.5}).at(threshold);
  EXPECT_FALSE(half.matched_exact);
  EXPECT_NEAR(half.pairs() / static_cast<double>(exact_join(workload, threshold).pairs.size()), 1,
              0.2);
}

TEST(NnMapStatistics, CountsCopiesAndTinySets) {
  const Workload copies = make_workload(nullptr, set_of({{1}, {1}, {1}, {1}}));
  EXPECT_DOUBLE_EQ(statistics_of(copies, {}).at(0.5).pairs(), 6);
  const NnMapStatistics lone = statistics_of(make_workload(nullptr, set_of({{1}})), {});
  EXPECT_EQ(lone.at(5).pairs(), 0);
  EXPECT_GT(lone.threshold_for(1), 0);
}

}  // namespace
}  // namespace joinscope::test
