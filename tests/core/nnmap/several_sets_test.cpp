#include <gmock/gmock.h>

#include "core/join/model/transpose.hpp"
#include "core/nnmap/top_k.hpp"
#include "core/project/map_plan.hpp"
#include "core/vectors/row_filter.hpp"
#include "tests/core/nnmap/map_fixtures.hpp"

namespace joinscope::test {
namespace {

Collection four_sets(Metric metric = Metric::kL2) {
  return collection_of(
      {clustered(100, 3, 1), clustered(300, 3, 2), clustered(500, 3, 3), clustered(700, 3, 4, 1.5)},
      metric);
}

void expect_bounds_hold(const BoundedSeeds& bounded, const Workload& workload) {
  EXPECT_TRUE(bounded.exact);
  for (RowId query = 0; query < bounded.seeds.size(); ++query) {
    const BoundedSeed& seed = bounded.seeds[query];
    if (seed.row == kNoRow) continue;
    const double nearest = true_nearest(workload, query).front().first;
    ASSERT_LE(seed.lower, nearest);
    ASSERT_GE(seed.upper,
              exact_distance(workload.metric, *workload.queries, query, *workload.data, seed.row));
  }
}

TEST(Composition, BoundsContainTheTrueDistanceOnExactMaps) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine}) {
    Collection collection = four_sets(metric);
    for (const std::vector<SetId>& between : {std::vector<SetId>{2}, {1, 2}, {2, 1}}) {
      const BoundedSeeds seeds =
          seeds_along(collection, route_through(collection, {0, 3}, between, {.exact = true}));
      expect_bounds_hold(seeds, collection.workload({0, 3}));
      const BoundsSummary summary = summarize_bounds(seeds, 1e-9);
      EXPECT_EQ(summary.seeded, 100);
      EXPECT_GT(summary.without_match, 0) << "no lower bound is above zero";
    }
  }
}

TEST(Composition, ServesAPairWithoutAMapOfItsOwn) {
  Collection collection = four_sets();
  EXPECT_EQ(find_route(collection, {0, 3}).kind, MapRoute::Kind::kNone);
  route_through(collection, {0, 3}, {2}, {.exact = true});
  EXPECT_EQ(describe(collection, find_route(collection, {0, 3})), "maps composed through c");
  EXPECT_THROW(route_through(collection, {0, 3}, {3}, {}), UsageError);

  const ProjectPtr project = open_join(collection, collection.workload({0, 3}));
  ASSERT_TRUE(project->built_witnesses()->hints);
  const JoinResult result = join_by(*project, "nnmap", 0.5);
  EXPECT_GT(std::ranges::count(result.work, StopRule::kMapSaysNone, &QueryWork::stop), 0);
  EXPECT_GE(recall_by(*project, "nnmap", 0.5), recall_by(*project, "inlj", 0.5) - 0.01);
}

TEST(Inversion, OneMapServesTheOtherDirectionAndClaimsNoMoreThanItKnows) {
  Collection collection = four_sets();
  store_map(collection, {1, 2}, {.width = 2, .exact = true});
  const MapRoute route = find_route(collection, {2, 1});
  ASSERT_EQ(route.kind, MapRoute::Kind::kInverted);
  expect_bounds_hold(seeds_along(collection, route), collection.workload({2, 1}));

  const ProjectPtr project = open_join(collection, collection.workload({2, 1}));
  EXPECT_GT(recall_by(*project, "nnmap", 0.7), 0.97);
  EXPECT_LT(join_by(*project, "nnmap", 0.7).stats.distances,
            join_by(*project, "inlj", 0.7).stats.distances);
}

TEST(Budget, TheChosenMapsKeepToIt) {
  Collection collection = four_sets();
  delete_rows(collection, 1, random_rows(300, 40, 1));
  const std::vector<JoinDemand> demands = even_demand(collection);
  const MapPilot pilot = pilot_maps(collection, demands);
  ASSERT_EQ(pilot.pairs.size(), 6);
  Random random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const std::size_t width = 1 + random.below(3);
    const std::size_t budget =
        trial == 0 ? 0 : random.below(full_budget(collection, demands, width));
    const std::vector<MapChoice> choices = choose_maps(pilot.candidates, budget, width);
    store_chosen_maps(collection, pilot, choices, width, false);
    std::size_t promised = 0;
    for (const MapChoice& choice : choices) promised += choice.bytes;
    EXPECT_EQ(stored_map_bytes(collection), promised);
    EXPECT_LE(promised, budget);
    EXPECT_GE(promised, budget * 9 / 10);
  }
  for (const MapChoice& choice : choose_maps(pilot.candidates, full_budget(collection, demands))) {
    EXPECT_EQ(choice.coverage, 1);
  }
}

TEST(Budget, GoesToTheFrequentJoinFirstAndBuysAnchorsForTheOther) {
  const EntryCosts costs{100, {40, 30, 25, 20}};
  const std::vector<MapCandidate> candidates{
      {1000, 1000, 1, costs}, {1000, 1000, 10, costs}, {1000, 1000, 0, costs}};
  const auto choices = choose_maps(candidates, 18000);
  EXPECT_EQ(choices[1].coverage, 1);
  EXPECT_EQ(choices[0].covered, 100);
  EXPECT_EQ(choices[2].covered, 0);
}

TEST(Budget, ThePilotSeesThatAnchorsHelp) {
  Collection collection = collection_of({clustered(3000, 4, 1), clustered(1500, 4, 2)});
  const MapPilot pilot = pilot_maps(collection, std::vector<JoinDemand>{{{0, 1}, 2}, {{1, 0}, 3}});
  EXPECT_THAT(pilot.pairs, testing::ElementsAre(SetPair{1, 0}));
  EXPECT_EQ(pilot.candidates[0].frequency, 5);
  EXPECT_GT(pilot.candidates[0].costs.anchored.back(), 0);
  EXPECT_LT(pilot.candidates[0].costs.anchored.back(), pilot.candidates[0].costs.cold);
}

TEST(UnionIndex, ServesEveryPairWhetherBuiltOrGrown) {
  Collection built = four_sets();
  unite_sets(built, false);
  Collection grown = built;
  add_set(grown, "e", clustered(200, 3, 5));
  EXPECT_EQ(grown.union_index(), nullptr);
  unite_sets(grown, false);
  for (const Collection& collection : {built, grown}) {
    ASSERT_EQ(collection.indexes.size(), 1);
    for (const JoinDemand& demand : even_demand(collection)) {
      const ProjectPtr project = open_pair(collection, demand.pair);
      const JoinConfig config{
          .merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kForce, .bridge = true};
      const JoinInputs inputs = project->prepare(config);
      EXPECT_EQ(inputs.index, collection.union_index());
      EXPECT_EQ(pairs_of(run_join(inputs, config, 0.5).pairs), brute_force(inputs.workload, 0.5));
    }
  }
}

TEST(UnionIndex, TopKStaysWithinOneSetAtAPrice) {
  Collection collection = four_sets();
  const IndexPtr united = unite_sets(collection, false);
  const Workload workload = collection.workload({0, 1});
  const TopKSearch search = search_top_k(workload, *united, 3, {.k = 5});
  const auto truth = true_nearest(workload, 3);
  ASSERT_EQ(search.nearest.size(), 5);
  for (std::size_t i = 0; i < 5; ++i) EXPECT_EQ(search.nearest[i].row, truth[i].second);
  EXPECT_EQ(std::ranges::count(search.trace.events, EventKind::kDistance, &TraceEvent::kind),
            search.trace.work.distances());
  EXPECT_GT(search.foreign_distances, 0);

  const SearchOverhead overhead =
      measure_search_overhead(workload, *own_index(collection, 1), *united, {});
  EXPECT_DOUBLE_EQ(overhead.share, 300.0 / 1600);
  EXPECT_GT(overhead.ratio(), 1.5);
  EXPECT_GT(overhead.united.recall, 0.98);
}

TEST(Collections, RemovingASetTakesItsIndexesAndMapsAlong) {
  Collection collection = four_sets();
  store_map(collection, {0, 1}, {});
  store_map(collection, {2, 3}, {});
  remove_set(collection, 1);
  EXPECT_EQ(collection.find("d"), 2);
  EXPECT_THROW((void)collection.find("b"), UsageError);
  EXPECT_EQ(collection.indexes.size(), 3);
  ASSERT_EQ(collection.maps.size(), 1);
  EXPECT_EQ(collection.maps[0].pair, (SetPair{1, 2}));
  EXPECT_THROW(add_set(collection, "a", clustered(5, 3, 1)), UsageError);
}

TEST(Sides, SwappedAndFilteredJoinsGiveTheSamePairs) {
  Workload workload = make_workload(clustered(80, 4, 1), clustered(200, 4, 2));
  workload.query_filter = std::make_shared<RowMask>(rows_in_list(*workload.queries, "0-39, 77"));
  workload.data_filter = std::make_shared<RowMask>(random_rows(200, 120, 1));
  const PairTable turned = transpose(exact_join(with_sides_swapped(workload), 1.5).pairs, 80);
  EXPECT_GT(turned.size(), 0);
  EXPECT_EQ(turned, exact_join(workload, 1.5).pairs);
}

TEST(Sides, RowsAreChosenByListIdOrLabel) {
  const VectorSet set = clustered(4, 2, 1)->with_info({.labels = {"x", "y", "x", "z"}});
  EXPECT_EQ(rows_in_list(set, " 0,2-3\r\n"), (RowMask{true, false, true, true}));
  EXPECT_EQ(rows_in_list(set.with_info({.ids = {-5, 10, 20, 40}}), "-5 20-40"),
            (RowMask{true, false, true, true}));
  EXPECT_EQ(to_row_list(set, {true, false, true, true}), "0, 2-3");
  for (const char* bad : {"", "4", "1-", "2-1", "x", "1.5", "0-99999999999999999999"}) {
    EXPECT_THROW(rows_in_list(set, bad), Error) << bad;
  }
  EXPECT_EQ(rows_with_labels(set, std::vector<std::string>{"x", "z"}),
            (RowMask{true, false, true, true}));
  EXPECT_THROW(rows_with_labels(set, std::vector<std::string>{"w"}), Error);
}

}  // namespace
}  // namespace joinscope::test
