#include <gmock/gmock.h>

#include "core/api/rows.hpp"
#include "core/graph/update.hpp"
#include "core/support/parallel.hpp"
#include "tests/core/nnmap/map_fixtures.hpp"

namespace joinscope::test {
namespace {

/// One random batch of inserts or deletes on a random set.
void churn(Rig& rig, std::uint64_t seed, std::size_t most) {
  Random random(seed, 7);
  const SetId set = random.below(rig.catalog().sets.size());
  const VectorSetPtr rows = rig.catalog().sets[set].set;
  const std::size_t count = 1 + random.below(std::min(most, live_rows(*rows) / 3));
  if (random.below(2) == 0) {
    const float shift = random.below(4) == 0 ? 1.5F : 0;
    rig.apply(edit::InsertRows{set, clustered(count, rows->dimension(), 100 + seed, shift)});
  } else {
    rig.apply(edit::DeleteRows{set, random_rows(rows->rows(), count, seed)});
  }
}

void expect_linked_as_promised(const Index& index) {
  index.graph.check();
  const std::vector<bool> reached = reachable_nodes(index.graph);
  for (NodeId node = 0; node < index.space.size(); ++node) {
    const Space::Part& part = index.space.part_of(node);
    ASSERT_EQ(reached[node], !part.set->excluded(node - part.first)) << "node " << node;
  }
}

TEST(NnMapUpkeep, AnExactMapEqualsAFreshOneAfterRandomUpdates) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Metric metric = seed % 2 == 0 ? Metric::kL2 : Metric::kCosine;
    const NnMapOptions options{.width = seed < 2 ? 1U : 4U, .exact = true};
    Rig rig = rig_of({clustered(120, 8, 1), clustered(400, 8, 2)}, metric);
    const std::vector<SetPair> pairs{{0, 1}, {1, 0}, {1, 1}};
    for (const SetPair pair : pairs) store_map(rig, pair, options);
    for (std::uint64_t step = 0; step < 8; ++step) {
      churn(rig, 10 * seed + step, 60);
      for (const SetPair pair : pairs) {
        Rig fresh = rig;
        ASSERT_EQ(rig.catalog().map_of(pair)->witnesses.entries,
                  store_map(fresh, pair, options)->witnesses.entries);
      }
    }
  }
}

TEST(NnMapUpkeep, ASearchedMapStaysNearlyExact) {
  Rig rig = rig_of({clustered(500, 16, 1), clustered(2000, 16, 2)});
  store_map(rig, {0, 1}, {});
  for (std::uint64_t step = 0; step < 12; ++step) churn(rig, step, 400);
  const auto kept = rig.catalog().map_of({0, 1});
  const auto exact = store_map(rig, {0, 1}, {.exact = true});
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < exact->witnesses.entries.size(); ++i) {
    wrong += kept->witnesses.entries[i] != exact->witnesses.entries[i];
  }
  EXPECT_LE(wrong, live_rows(*rig.catalog().sets[0].set) / 100);
}

TEST(NnMapUpkeep, TouchesOnlyTheWitnessesConcerned) {
  Rig rig = rig_of({clustered(300, 8, 1), clustered(1000, 8, 2)});
  const std::vector<Match> before = store_map(rig, {0, 1}, {})->witnesses.entries;
  const RowId lost = before[0].row;
  const EditReport deletion =
      rig.apply(edit::DeleteRows{1, rows_as_mask(*rig.catalog().sets[1].set, {&lost, 1})});
  EXPECT_EQ(deletion.upkeep.searched, std::ranges::count(before, lost, &Match::row));

  const RowId copied = 7;
  const EditReport insertion =
      rig.apply(edit::InsertRows{1, share(rig.catalog().sets[0].set->select({&copied, 1}))});
  EXPECT_EQ(insertion.upkeep.searched, 0);
  EXPECT_LT(insertion.upkeep.improved, 10);
  EXPECT_EQ(rig.catalog().map_of({0, 1})->witnesses.entries[7], (Match{1000, 0}));

  EXPECT_EQ(rig.apply(edit::DeleteRows{0, random_rows(300, 50, 1)}).upkeep.distances, 0);
  EXPECT_EQ(rig.apply(edit::InsertRows{0, clustered(5, 8, 9)}).upkeep.searched, 5);
}

TEST(NnMapUpkeep, OwnerListsThatAreCarriedAlongServeAsNewOnesDo) {
  for (const NnMapOptions& options : {NnMapOptions{.width = 3}, NnMapOptions{.coverage = 0.5}}) {
    Rig rig = rig_of({clustered(400, 8, 1), clustered(200, 8, 2)});
    const std::vector<SetPair> pairs{{0, 1}, {1, 1}};
    for (const SetPair pair : pairs) store_map(rig, pair, options);
    for (std::uint64_t step = 0; step < 40; ++step) {
      Rig undone = rig;
      churn(undone, 100 + step, 4);
      Rig forgetful({Project(rig.project.with_built(rig.spec)), rig.spec});
      churn(forgetful, step, 4);
      churn(rig, step, 4);
      for (const SetPair pair : pairs) {
        ASSERT_EQ(rig.catalog().map_of(pair)->witnesses.entries,
                  forgetful.catalog().map_of(pair)->witnesses.entries);
      }
    }
  }
}

TEST(NnMapUpkeep, AQueryWithoutAWitnessTakesTheFirstRowThatComes) {
  Rig rig = rig_of({clustered(1, 8, 1)});
  store_map(rig, {0, 0}, {.width = 2});
  for (const std::uint64_t seed : {2, 3}) rig.apply(edit::InsertRows{0, clustered(1, 8, seed)});
  const auto kept = rig.catalog().map_of({0, 0});
  EXPECT_EQ(kept->witnesses.entries, store_map(rig, {0, 0}, {.width = 2})->witnesses.entries);
}

TEST(IndexUpdates, RecallStaysWithinAHundredthOfARebuild) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    Rig rig = rig_of({clustered(600, 12, 1), clustered(2500, 12, 2)}, Metric::kL2, kind);
    unite_sets(rig);
    own_index(rig, 1);
    for (std::uint64_t step = 0; step < 10; ++step) churn(rig, step, 500);
    for (const IndexPtr& index : rig.catalog().indexes) expect_linked_as_promised(*index);

    const auto survivors = [&](SetId set) {
      return share(
          rig.catalog().sets[set].set->select(rig.catalog().workload({set, set}).asked_rows()));
    };
    test::Rig rebuilt(make_workload(survivors(0), survivors(1)), rig.spec.index);
    const Rig updated = rig.between({0, 1});
    for (const double matches : {3, 30}) {
      const double threshold = threshold_for(rebuilt.workload(), matches);
      for (const char* method : {"inlj", "mi-adapt"}) {
        EXPECT_GE(recall_by(updated, method, threshold),
                  recall_by(rebuilt, method, threshold) - 0.01)
            << name_of(kind) << ' ' << method << ' ' << matches;
      }
    }
  }
}

TEST(IndexUpdates, SurviveLosingNearlyEverythingAndRepeatAtAnyThreadCount) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    const auto with_threads = [&](int threads) {
      const ThreadLimit limit(threads);
      Rig rig = rig_of({clustered(600, 6, 1)}, Metric::kL2, kind);
      const NodeId entry = own_index(rig, 0)->graph.entry;
      RowMask rows(600, true);
      rows[(entry + 1) % 600] = false;
      rig.apply(edit::DeleteRows{0, rows});
      rig.apply(edit::InsertRows{0, clustered(400, 6, 2)});
      expect_linked_as_promised(*rig.catalog().indexes.front());
      EXPECT_GT(recall_by(rig.between({0, 0}), "mi", 2), 0.95);
      return rig.catalog().indexes.front()->graph;
    };
    EXPECT_EQ(with_threads(1), with_threads(3));
  }
}

TEST(IndexUpdates, InsertedCopiesAreAllFound) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    Rig rig = rig_of({clustered(400, 8, 1)}, Metric::kL2, kind);
    own_index(rig, 0);
    rig.apply(
        edit::InsertRows{0, share(rig.catalog().sets[0].set->select(std::vector<RowId>(199, 5)))});
    const Rig project = rig.between({0, 0});
    EXPECT_EQ(join_by(project, "mi", 1e-3).pairs.size(), 200 * 199 / 2) << name_of(kind);
    EXPECT_GT(recall_by(project, "inlj", 2.5), 0.97) << name_of(kind);
  }
}

TEST(SetUpdates, RowsKeepTheirNumbersNamesAndLabels) {
  const VectorSet named = set_of({{0}, {1}, {2}})->with_texts(ColumnRole::kName, {"x", "y", "z"});
  Rig rig = rig_of({share(named)});
  rig.apply(edit::DeleteRows{0, {false, true, false}});
  rig.apply(edit::InsertRows{0, share(set_of({{1.5F}})->with_texts(ColumnRole::kLabel, {"new"}))});
  const VectorSet& set = *rig.catalog().sets[0].set;
  EXPECT_THAT(set.names(), testing::ElementsAre("x", "y", "z", ""));
  EXPECT_THAT(set.labels(), testing::ElementsAre("", "", "", "new"));
  EXPECT_EQ(pairs_of(join_by(rig.between({0, 0}), "mi", 1.6).pairs), (PairList{{0, 3}, {2, 3}}));
}

TEST(SetUpdates, FloatsAmongBytesWidenEverySetAndKeepTheGraphs) {
  Rig rig = rig_of({share(set_of({{0}, {9}})->narrowed()), share(set_of({{1}, {5}})->narrowed())});
  unite_sets(rig);
  rig.apply(edit::InsertRows{1, set_of({{8.5F}})});
  EXPECT_EQ(rig.catalog().sets[0].set->element_type(), ElementType::kFloat32);
  const Rig project = rig.between({0, 1});
  EXPECT_EQ(project.built_index(IndexRole::kMerged), rig.catalog().union_index({}));
  EXPECT_EQ(pairs_of(join_by(project, "mi", 2).pairs), (PairList{{0, 0}, {1, 2}}));
}

TEST(SetUpdates, ARefusedOrCancelledUpdateChangesNothing) {
  Rig rig = rig_of({clustered(50, 4, 1)});
  own_index(rig, 0);
  const VectorSetPtr before = rig.catalog().sets[0].set;
  EXPECT_THROW(rig.apply(edit::InsertRows{0, clustered(5, 3, 2)}), Error);
  EXPECT_THROW(rig.apply(edit::DeleteRows{0, RowMask(50, true)}), Error);
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW(rig.apply(edit::InsertRows{0, clustered(5, 4, 2)}, Progress(stop.get_token())),
               Cancelled);
  EXPECT_EQ(rig.catalog().sets[0].set, before);
  EXPECT_EQ(own_index(rig, 0)->space.size(), 50);
}

TEST(NnMapUpkeep, ANewRowLeavesFarQueriesAloneUnlessItComesNearThem) {
  Rig rig = rig_of({clustered(2000, 8, 1, 30), clustered(500, 8, 2)});
  store_map(rig, {0, 1}, {});
  EXPECT_LT(rig.apply(edit::InsertRows{1, clustered(1, 8, 3, -10)}).upkeep.distances, 1000);
  EXPECT_EQ(rig.apply(edit::InsertRows{1, clustered(1, 8, 3, 25)}).upkeep.improved, 2000);
}

}  // namespace
}  // namespace joinscope::test
