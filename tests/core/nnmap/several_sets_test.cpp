#include <gmock/gmock.h>

#include "core/api/indexes.hpp"
#include "core/api/nn_maps.hpp"
#include "core/api/rows.hpp"
#include "core/join/model/transpose.hpp"
#include "core/join/top_k.hpp"
#include "core/nnmap/compose.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/run/asking.hpp"
#include "tests/core/nnmap/map_fixtures.hpp"

namespace joinscope::test {
namespace {

Rig four_sets(Metric metric = Metric::kL2) {
  return rig_of(
      {clustered(100, 3, 1), clustered(300, 3, 2), clustered(500, 3, 3), clustered(700, 3, 4, 1.5)},
      metric);
}

/// From a to d, on exact maps.
NnMapRoute route_through(Rig& rig, const std::vector<std::string>& between) {
  apply_sides({.query_set = "a", .data_set = "d", .map = {{"exact", true}}, .via = between}, rig,
              {});
  return find_route(rig.catalog(), rig.spec);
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
    Rig rig = four_sets(metric);
    for (const auto& between : {std::vector<std::string>{"c"}, {"b", "c"}, {"c", "b"}}) {
      const NnMapRoute route = route_through(rig, between);
      const BoundedSeeds seeds = seeds_along(rig.catalog(), route);
      expect_bounds_hold(seeds, rig.catalog().workload({0, 3}));
      const BoundsSummary summary = summarize_bounds(seeds, 1e-9);
      EXPECT_EQ(summary.seeded, 100);
      EXPECT_GT(summary.without_match, 0) << "no lower bound is above zero";
    }
  }
}

TEST(Composition, ServesAPairWithoutAMapOfItsOwn) {
  Rig rig = four_sets();
  EXPECT_EQ(find_route(rig.catalog(), {{0, 3}}).kind, NnMapRoute::Kind::kNone);
  route_through(rig, {"c"});
  EXPECT_EQ(describe(rig.catalog(), find_route(rig.catalog(), {{0, 3}})),
            "maps composed through c");
  Rig looped = rig;
  EXPECT_THROW(route_through(looped, {"d"}), UsageError);

  const Rig project = rig.between({0, 3});
  ASSERT_TRUE(project.project.nn_map(project.spec)->hints);
  const JoinResult result = join_by(project, "nnmap", 0.5);
  EXPECT_GT(std::ranges::count(result.work, StopRule::kMapSaysNone, &QueryWork::stop), 0);
  EXPECT_GE(recall_by(project, "nnmap", 0.5), recall_by(project, "inlj", 0.5) - 0.01);
}

TEST(Inversion, OneMapServesTheOtherDirectionAndClaimsNoMoreThanItKnows) {
  Rig rig = four_sets();
  store_map(rig, {1, 2}, {.width = 2, .exact = true});
  const NnMapRoute route = find_route(rig.catalog(), {{2, 1}});
  ASSERT_EQ(route.kind, NnMapRoute::Kind::kInverted);
  expect_bounds_hold(seeds_along(rig.catalog(), route), rig.catalog().workload({2, 1}));

  const Rig project = rig.between({2, 1});
  EXPECT_GT(recall_by(project, "nnmap", 0.7), 0.97);
  EXPECT_LT(join_by(project, "nnmap", 0.7).stats.distances,
            join_by(project, "inlj", 0.7).stats.distances);
}

TEST(Budget, TheChosenMapsKeepToIt) {
  Rig rig = four_sets();
  rig.apply(edit::DeleteRows{1, random_rows(300, 40, 1)});
  const std::vector<JoinDemand> demands = even_demand(rig.catalog());
  const NnMapPilot pilot = pilot_maps(rig.project, rig.spec, demands);
  ASSERT_EQ(pilot.pairs.size(), 6);
  Random random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const std::size_t width = 1 + random.below(3);
    const std::size_t budget =
        trial == 0 ? 0 : random.below(full_budget(rig.catalog(), demands, width));
    const std::vector<NnMapChoice> choices = choose_maps(pilot.candidates, budget, width);
    rig.apply(chosen_maps(pilot, choices, {width}));
    std::size_t promised = 0;
    for (const NnMapChoice& choice : choices) promised += choice.bytes;
    EXPECT_EQ(stored_map_bytes(rig.catalog()), promised);
    EXPECT_LE(promised, budget);
    EXPECT_GE(promised, budget * 9 / 10);
  }
  for (const NnMapChoice& choice :
       choose_maps(pilot.candidates, full_budget(rig.catalog(), demands))) {
    EXPECT_EQ(choice.coverage, 1);
  }
}

TEST(Budget, GoesToTheFrequentJoinFirstAndBuysAnchorsForTheOther) {
  const EntryCosts costs{100, {40, 30, 25, 20}};
  const std::vector<NnMapCandidate> candidates{
      {1000, 1000, 1, costs}, {1000, 1000, 10, costs}, {1000, 1000, 0, costs}};
  const auto choices = choose_maps(candidates, 18000);
  EXPECT_EQ(choices[1].coverage, 1);
  EXPECT_EQ(choices[0].covered, 100);
  EXPECT_EQ(choices[2].covered, 0);
}

TEST(Budget, CountsThePairsThatCompositionServes) {
  const EntryCosts costs{100, {100, 100, 100, 100}};
  std::vector<NnMapCandidate> candidates{
      {1000, 1000, 3, costs}, {1000, 1000, 1, costs}, {1000, 1000, 2, costs}};
  const std::size_t two_maps = 2 * map_bytes(1000, 1000, 1);
  EXPECT_EQ(choose_maps(candidates, two_maps)[1].covered, 0);
  candidates[2].detours = {{0, 1, 20}};
  const auto choices = choose_maps(candidates, two_maps);
  EXPECT_EQ(choices[1].coverage, 1);
  EXPECT_TRUE(choices[2].composed);
  EXPECT_DOUBLE_EQ(choices[2].benefit, 2 * 1000 * 80);
}

TEST(Budget, ThePilotMeasuresDetours) {
  Rig rig = rig_of({clustered(300, 4, 1), clustered(600, 4, 2), clustered(3000, 4, 3)});
  const NnMapPilot pilot = pilot_maps(rig.project, rig.spec, even_demand(rig.catalog()));
  const NnMapCandidate& far =
      pilot.candidates.at(std::ranges::find(pilot.pairs, SetPair{0, 2}) - pilot.pairs.begin());
  ASSERT_EQ(far.detours.size(), 1);
  EXPECT_EQ(pilot.pairs[far.detours[0].first], (SetPair{0, 1}));
  EXPECT_LT(far.detours[0].cost, far.costs.cold);
}

TEST(Budget, ThePilotSeesThatAnchorsHelp) {
  Rig rig = rig_of({clustered(3000, 4, 1), clustered(1500, 4, 2)});
  const NnMapPilot pilot =
      pilot_maps(rig.project, rig.spec, std::vector<JoinDemand>{{{0, 1}, 2}, {{1, 0}, 3}});
  EXPECT_THAT(pilot.pairs, testing::ElementsAre(SetPair{1, 0}));
  EXPECT_EQ(pilot.candidates[0].frequency, 5);
  EXPECT_GT(pilot.candidates[0].costs.anchored.back(), 0);
  EXPECT_LT(pilot.candidates[0].costs.anchored.back(), pilot.candidates[0].costs.cold);
}

TEST(UnionIndex, ServesEveryPairWhetherBuiltOrGrown) {
  Rig built = four_sets();
  unite_sets(built);
  Rig grown = built;
  grown.apply(edit::AddSet{"e", clustered(200, 3, 5)});
  EXPECT_EQ(grown.catalog().union_index({}), nullptr);
  unite_sets(grown);
  for (const Rig& rig : {built, grown}) {
    ASSERT_EQ(rig.catalog().indexes.size(), 1);
    for (const JoinDemand& demand : even_demand(rig.catalog())) {
      const Rig project = rig.between(demand.pair);
      const Walk config{
          .merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kForce, .bridge = true};
      const JoinInputs inputs = project.prepare(config);
      EXPECT_EQ(inputs.index, rig.catalog().union_index({}));
      EXPECT_EQ(pairs_of(run_join(inputs, config, 0.5).pairs), brute_force(inputs.workload, 0.5));
    }
  }
}

TEST(UnionIndex, TopKStaysWithinOneSetAtAPrice) {
  Rig rig = four_sets();
  const IndexPtr united = unite_sets(rig);
  const Workload workload = rig.catalog().workload({0, 1});
  const TopKSearch search = search_top_k(workload, *united, 3, {.k = 5});
  const auto truth = true_nearest(workload, 3);
  ASSERT_EQ(search.nearest.size(), 5);
  for (std::size_t i = 0; i < 5; ++i) EXPECT_EQ(search.nearest[i].row, truth[i].second);
  EXPECT_EQ(std::ranges::count(search.trace.events, EventKind::kDistance, &TraceEvent::kind),
            search.trace.work.distances());
  EXPECT_GT(search.foreign_distances, 0);
  EXPECT_TRUE(search.missed.empty());

  const SearchOverhead overhead =
      measure_search_overhead(workload, *own_index(rig, 1), *united, {});
  EXPECT_DOUBLE_EQ(overhead.share, 300.0 / 1600);
  EXPECT_GT(overhead.ratio(), 1.5);
  EXPECT_GT(overhead.united.recall, 0.98);
}

TEST(TopK, ItsMissesAreJudgedByTheTrueNearestRows) {
  // Nothing leads from the entry to row 2, which is the nearest.
  const Workload workload = make_workload(set_of({{0}}), set_of({{5}, {4}, {1}}));
  const TopKSearch search =
      search_top_k(workload, *index_of({workload.data}, {{1}, {0}, {0}}, 0), 0, {.k = 2});
  EXPECT_THAT(search.nearest, testing::ElementsAre(Match{1, 4}, Match{0, 5}));
  EXPECT_THAT(search.missed, testing::ElementsAre(Match{2, 1}));
}

TEST(Catalogs, RemovingASetTakesItsIndexesAndMapsAlong) {
  Rig rig = four_sets();
  store_map(rig, {0, 1}, {});
  store_map(rig, {2, 3}, {});
  rig.apply(edit::RemoveSet{1});
  EXPECT_EQ(rig.catalog().find("d"), 2);
  EXPECT_THROW((void)rig.catalog().find("b"), UsageError);
  EXPECT_EQ(rig.project.with_built(rig.spec).indexes.size(), 3);
  ASSERT_EQ(rig.catalog().maps.size(), 1);
  EXPECT_EQ(rig.catalog().maps[0].pair, (SetPair{1, 2}));
  EXPECT_THROW(rig.apply(edit::AddSet{"a", clustered(5, 3, 1)}), UsageError);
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
  const VectorSet set = clustered(4, 2, 1)->with_texts(ColumnRole::kLabel, {"x", "y", "x", "z"});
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
