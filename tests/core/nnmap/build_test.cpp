#include <gmock/gmock.h>

#include "core/api/rows.hpp"
#include "core/join/exact/exact.hpp"
#include "core/nnmap/build.hpp"
#include "core/nnmap/coverage.hpp"
#include "core/nnmap/scan.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"
#include "tests/core/nnmap/map_fixtures.hpp"

namespace joinscope::test {
namespace {

TEST(MapBuild, AnExactMapHoldsTheTrueNearestRows) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine}) {
    test::Rig project(make_workload(clustered(60, 24, 1, 1), clustered(700, 24, 2), metric));
    const NnMap map = build_map(project, {.width = 3, .exact = true}).witnesses;
    for (RowId query = 0; query < 60; ++query) {
      const auto truth = true_nearest(project.workload(), query);
      for (std::size_t rank = 0; rank < 3; ++rank) {
        EXPECT_EQ(map.of(query)[rank].row, truth[rank].second);
        EXPECT_NEAR(map.of(query)[rank].distance, truth[rank].first, 1e-4);
      }
    }
  }
}

TEST(MapBuild, PoorEntriesAreMadeExactAsAScanWould) {
  const VectorSetPtr data = clustered(900, 24, 2);
  for (const Workload& workload : {make_workload(clustered(700, 24, 1), data),
                                   make_workload(nullptr, data, Metric::kCosine)}) {
    const std::vector<RowId> queries = workload.asked_rows();
    NnMap map = empty_witnesses(queries.size(), 2, true);
    Workload first_rows = workload;
    RowMask first(data->rows());
    std::fill_n(first.begin(), 100, true);
    first_rows.data_filter = std::make_shared<const RowMask>(first);
    make_witnesses_exact(first_rows, queries, map);
    for (const Match& entry : map.entries) ASSERT_LT(entry.row, 100);
    make_witnesses_exact(workload, queries, map);
    for (const RowId query : queries)
      ASSERT_TRUE(std::ranges::equal(map.of(query), exact_nearest(workload, query, 2)));
  }
}

TEST(MapBuild, TheSearchFindsNearlyAllAndRepeatsAtAnyThreadCount) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    test::Rig project(make_workload(clustered(400, 16, 1), clustered(2000, 16, 2)), {.kind = kind});
    const NnMap exact = build_map(project, {.exact = true}).witnesses;
    const auto with_threads = [&](int threads) {
      const ThreadLimit limit(threads);
      return build_map(project, {}).witnesses;
    };
    const NnMap map = with_threads(1);
    EXPECT_FALSE(map.exact);
    EXPECT_EQ(map.entries, with_threads(3).entries);
    int right = 0;
    for (RowId query = 0; query < 400; ++query) right += map.entries[query] == exact.entries[query];
    EXPECT_GE(right, 396);
  }
}

TEST(MapBuild, ARowIsNotItsOwnWitness) {
  test::Rig project(make_workload(nullptr, set_of({{0, 0}, {0, 0}, {3, 4}})));
  EXPECT_THAT(build_map(project, {}).witnesses.entries,
              testing::ElementsAre(Match{1, 0}, Match{0, 0}, Match{0, 5}));
}

TEST(MapBuild, AMapWiderThanTheDataIsPadded) {
  test::Rig project(make_workload(set_of({{0, 0}}), set_of({{3, 4}})));
  const NnMap map = build_map(project, {.width = 2}).witnesses;
  EXPECT_EQ(map.entries[0], (Match{0, 5}));
  EXPECT_EQ(map.entries[1].row, kNoRow);
  EXPECT_THROW(build_map(project, {.width = 0}), UsageError);
  EXPECT_THROW(build_map(project, {.coverage = 0}), UsageError);
}

TEST(MapBuild, WitnessesPassTheFilter) {
  Workload workload = make_workload(clustered(40, 8, 1), clustered(1000, 8, 2));
  workload.data_filter = std::make_shared<RowMask>(random_rows(1000, 20, 3));
  test::Rig project(workload);
  const NnMap map = build_map(project, {}).witnesses;
  for (RowId query = 0; query < 40; ++query) {
    EXPECT_EQ(map.of(query).front().row, true_nearest(workload, query).front().second);
  }
}

TEST(MapBuild, ScoresTellShiftedQueriesFromOthers) {
  const auto ratio = [](float shift) {
    test::Rig project(make_workload(clustered(100, 16, 1, shift), clustered(1000, 16, 2)));
    return ood_ratio(project.workload(), build_map(project, {}).witnesses.ood, 1.5);
  };
  EXPECT_LT(ratio(0), 0.2);
  EXPECT_GT(ratio(3), 0.95);
}

TEST(MapJoin, AQueryWithoutAMatchCostsNothing) {
  test::Rig project(make_workload(clustered(200, 16, 1), clustered(1500, 16, 2)));
  store_map(project, project.spec.sides, {.exact = true});
  // Off the pairs' own distances, as a close call is measured again.
  const double threshold = threshold_for(project.workload(), 0.5) * 1.001;
  const PairTable truth = exact_join(project.workload(), threshold).pairs;
  const JoinResult result = join_by(project, "nnmap", threshold);
  for (RowId query = 0; query < 200; ++query) {
    EXPECT_EQ(truth.of(query).empty(), result.work[query].distances() == 0);
    EXPECT_EQ(truth.of(query).empty(), result.pairs.of(query).empty());
  }
}

TEST(MapCoverage, AnchorsAreRootsAndTheOthersLeadToTheNearest) {
  const Workload workload = make_workload(clustered(6, 2, 1), clustered(3, 2, 2));
  const QueryTree chain = make_query_tree(workload, {kNoRow, 0, 1, 2, 3, 4});
  EXPECT_THAT(anchor_tree(workload, chain, {false, true, false, false, true, false}).parent,
              testing::ElementsAre(1, kNoRow, 1, 4, kNoRow, 4));
}

TEST(MapCoverage, APartialMapIsSmallerAndStillSavesWork) {
  test::Rig project(make_workload(clustered(800, 8, 1), clustered(3000, 8, 2)));
  const double threshold = threshold_for(project.workload(), 2);
  const StoredNnMap quarter = *store_map(project, project.spec.sides, {.coverage = 0.25});
  EXPECT_EQ(quarter.covered.size(), 200);
  EXPECT_EQ(quarter.bytes(), map_bytes(800, 200, 1));

  const JoinResult result = join_by(project, "nnmap", threshold);
  EXPECT_LT(result.stats.distances, join_by(project, "sws", threshold).stats.distances);
  EXPECT_GT(recall_by(project, "nnmap", threshold), recall_by(project, "inlj", threshold) - 0.03);
}

TEST(StoredMaps, OneThatDoesNotFitIsRefused) {
  test::Rig project(make_workload(clustered(10, 4, 1), clustered(30, 4, 2)));
  StoredNnMap map = build_map(project, {.coverage = 0.5});
  map.check(10, 30);
  EXPECT_THROW(map.check(2, 30), Error);
  map.witnesses.entries.back().row = 30;
  EXPECT_THROW(map.check(10, 30), Error);
}

TEST(MapBuild, AFilterMakesNoQuerySeemOutOfDistribution) {
  // Few rows, and many that all lie on one side.
  for (const bool few : {true, false}) {
    Workload workload = make_workload(clustered(100, 4, 1), clustered(14'000, 4, 2));
    RowMask kept = random_rows(14'000, 20, 3);
    std::vector<float> firsts;
    for (RowId row = 0; row < 14'000; ++row) firsts.push_back(workload.data->floats()[4 * row]);
    std::vector<float> sorted = firsts;
    std::ranges::sort(sorted);
    for (RowId row = 0; !few && row < 14'000; ++row) kept[row] = firsts[row] < sorted[7000];
    workload.data_filter = std::make_shared<RowMask>(kept);
    const IndexPtr index = test::Rig(workload).index(IndexRole::kData);
    NnMap map = empty_witnesses(100, 1, false);
    const std::uint64_t distances =
        find_witnesses(workload, *index, workload.asked_rows(), nullptr, map);
    EXPECT_LT(distances, few ? 1 : 100 * 1000);
    EXPECT_LT(ood_ratio(workload, map.ood, 1.5), 0.3);
    for (RowId query = 0; query < 100; ++query)
      EXPECT_EQ(map.of(query).front().row, exact_nearest(workload, query, 1).front().row);
  }
}

TEST(MapBuild, EveryQueryInheritsFromItsParent) {
  // On a path, a search pays for each step from where it starts.
  constexpr RowId kRows = 20'000;
  std::vector<std::vector<float>> points;
  EdgeLists path(kRows);
  for (RowId row = 0; row < kRows; ++row) {
    points.push_back({static_cast<float>(row)});
    path[row] = {row == 0 ? 1 : row - 1, std::min(row + 1, kRows - 1)};
  }
  const VectorSetPtr data = set_of(points);
  const Workload workload = make_workload(set_of(std::vector(300, points[kRows - 200])), data);
  std::vector<RowId> parents(300, 0);
  parents[0] = kNoRow;
  const QueryTree tree = make_query_tree(workload, parents);
  const auto cost_of_first = [&](std::size_t queries) {
    NnMap map = empty_witnesses(300, 1, false);
    return search_witnesses(workload, *index_of({data}, path, 0),
                            std::span(tree.order).first(queries), &tree, map);
  };
  const std::uint64_t inherited = cost_of_first(2) - cost_of_first(1);
  EXPECT_LT(inherited, cost_of_first(1));
  EXPECT_EQ(cost_of_first(300), cost_of_first(1) + 299 * inherited);
}

}  // namespace
}  // namespace joinscope::test
