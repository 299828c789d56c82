#include <gmock/gmock.h>

#include "core/graph/update.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/row_filter.hpp"
#include "tests/core/nnmap/map_fixtures.hpp"

namespace joinscope::test {
namespace {

/// One random batch of inserts or deletes on a random set.
void churn(Collection& collection, std::uint64_t seed, std::size_t most) {
  Random random(seed, 7);
  const SetId set = random.below(collection.sets.size());
  const VectorSetPtr rows = collection.sets[set].set;
  const std::size_t count = 1 + random.below(std::min(most, live_rows(*rows) / 3));
  if (random.below(2) == 0) {
    const float shift = random.below(4) == 0 ? 1.5F : 0;
    insert_rows(collection, set, *clustered(count, rows->dimension(), 100 + seed, shift));
  } else {
    delete_rows(collection, set, random_rows(rows->rows(), count, seed));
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

TEST(MapUpkeep, AnExactMapEqualsAFreshOneAfterRandomUpdates) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Metric metric = seed % 2 == 0 ? Metric::kL2 : Metric::kCosine;
    const MapOptions options{.width = seed < 2 ? 1U : 4U, .exact = true};
    Collection collection = collection_of({clustered(120, 8, 1), clustered(400, 8, 2)}, metric);
    const std::vector<SetPair> pairs{{0, 1}, {1, 0}, {1, 1}};
    for (const SetPair pair : pairs) store_map(collection, pair, options);
    for (std::uint64_t step = 0; step < 8; ++step) {
      churn(collection, 10 * seed + step, 60);
      for (const SetPair pair : pairs) {
        Collection fresh = collection;
        ASSERT_EQ(collection.map_of(pair)->witnesses.entries,
                  store_map(fresh, pair, options)->witnesses.entries);
      }
    }
  }
}

TEST(MapUpkeep, ASearchedMapStaysNearlyExact) {
  Collection collection = collection_of({clustered(500, 16, 1), clustered(2000, 16, 2)});
  store_map(collection, {0, 1}, {});
  for (std::uint64_t step = 0; step < 12; ++step) churn(collection, step, 400);
  const auto kept = collection.map_of({0, 1});
  const auto exact = store_map(collection, {0, 1}, {.exact = true});
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < exact->witnesses.entries.size(); ++i) {
    wrong += kept->witnesses.entries[i] != exact->witnesses.entries[i];
  }
  EXPECT_LE(wrong, live_rows(*collection.sets[0].set) / 100);
}

TEST(MapUpkeep, TouchesOnlyTheWitnessesConcerned) {
  Collection collection = collection_of({clustered(300, 8, 1), clustered(1000, 8, 2)});
  const std::vector<Match> before = store_map(collection, {0, 1}, {})->witnesses.entries;
  const RowId lost = before[0].row;
  const UpdateReport deletion =
      delete_rows(collection, 1, rows_as_mask(*collection.sets[1].set, {&lost, 1}));
  EXPECT_EQ(deletion.upkeep.searched, std::ranges::count(before, lost, &Match::row));

  const RowId copied = 7;
  const UpdateReport insertion =
      insert_rows(collection, 1, collection.sets[0].set->select({&copied, 1}));
  EXPECT_EQ(insertion.upkeep.searched, 0);
  EXPECT_LT(insertion.upkeep.improved, 10);
  EXPECT_EQ(collection.map_of({0, 1})->witnesses.entries[7], (Match{1000, 0}));

  EXPECT_EQ(delete_rows(collection, 0, random_rows(300, 50, 1)).upkeep.distances, 0);
  EXPECT_EQ(insert_rows(collection, 0, *clustered(5, 8, 9)).upkeep.searched, 5);
}

TEST(IndexUpdates, RecallStaysWithinAHundredthOfARebuild) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    Collection collection =
        collection_of({clustered(600, 12, 1), clustered(2500, 12, 2)}, Metric::kL2, kind);
    unite_sets(collection, false);
    own_index(collection, 1);
    for (std::uint64_t step = 0; step < 10; ++step) churn(collection, step, 500);
    for (const IndexPtr& index : collection.indexes) expect_linked_as_promised(*index);

    const auto survivors = [&](SetId set) {
      return share(collection.sets[set].set->select(collection.workload({set, set}).asked_rows()));
    };
    Project rebuilt(make_workload(survivors(0), survivors(1)), collection.options);
    const ProjectPtr updated = open_pair(collection, {0, 1});
    for (const double matches : {3, 30}) {
      const double threshold = threshold_for(rebuilt.workload(), matches);
      for (const char* method : {"inlj", "mi-adapt"}) {
        EXPECT_GE(recall_by(*updated, method, threshold),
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
      Collection collection = collection_of({clustered(600, 6, 1)}, Metric::kL2, kind);
      const NodeId entry = own_index(collection, 0)->graph.entry;
      RowMask rows(600, true);
      rows[(entry + 1) % 600] = false;
      delete_rows(collection, 0, rows);
      insert_rows(collection, 0, *clustered(400, 6, 2));
      expect_linked_as_promised(*collection.indexes.front());
      EXPECT_GT(recall_by(*open_pair(collection, {0, 0}), "mi", 2), 0.95);
      return collection.indexes.front()->graph;
    };
    EXPECT_EQ(with_threads(1), with_threads(3));
  }
}

TEST(IndexUpdates, InsertedCopiesAreAllFound) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    Collection collection = collection_of({clustered(400, 8, 1)}, Metric::kL2, kind);
    own_index(collection, 0);
    insert_rows(collection, 0, collection.sets[0].set->select(std::vector<RowId>(199, 5)));
    const ProjectPtr project = open_pair(collection, {0, 0});
    EXPECT_EQ(join_by(*project, "mi", 1e-3).pairs.size(), 200 * 199 / 2) << name_of(kind);
    EXPECT_GT(recall_by(*project, "inlj", 2.5), 0.97) << name_of(kind);
  }
}

TEST(SetUpdates, RowsKeepTheirNumbersNamesAndLabels) {
  const VectorSet named = set_of({{0}, {1}, {2}})->with_info({.names = {"x", "y", "z"}});
  Collection collection = collection_of({share(named)});
  delete_rows(collection, 0, {false, true, false});
  insert_rows(collection, 0, set_of({{1.5F}})->with_info({.labels = {"new"}}));
  const SetInfo& info = collection.sets[0].set->info();
  EXPECT_THAT(info.names, testing::ElementsAre("x", "y", "z", ""));
  EXPECT_THAT(info.labels, testing::ElementsAre("", "", "", "new"));
  EXPECT_EQ(pairs_of(join_by(*open_pair(collection, {0, 0}), "mi", 1.6).pairs),
            (PairList{{0, 3}, {2, 3}}));
}

TEST(SetUpdates, FloatsAmongBytesWidenEverySetAndKeepTheGraphs) {
  Collection collection =
      collection_of({share(set_of({{0}, {9}})->narrowed()), share(set_of({{1}, {5}})->narrowed())});
  unite_sets(collection, false);
  insert_rows(collection, 1, *set_of({{8.5F}}));
  EXPECT_EQ(collection.sets[0].set->element_type(), ElementType::kFloat32);
  const ProjectPtr project = open_pair(collection, {0, 1});
  EXPECT_EQ(project->built_index(IndexRole::kMerged), collection.union_index());
  EXPECT_EQ(pairs_of(join_by(*project, "mi", 2).pairs), (PairList{{0, 0}, {1, 2}}));
}

TEST(SetUpdates, ARefusedOrCancelledUpdateChangesNothing) {
  Collection collection = collection_of({clustered(50, 4, 1)});
  own_index(collection, 0);
  const VectorSetPtr before = collection.sets[0].set;
  EXPECT_THROW(insert_rows(collection, 0, *clustered(5, 3, 2)), Error);
  EXPECT_THROW(delete_rows(collection, 0, RowMask(50, true)), Error);
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW(insert_rows(collection, 0, *clustered(5, 4, 2), Progress(stop.get_token())),
               Cancelled);
  EXPECT_EQ(collection.sets[0].set, before);
  EXPECT_EQ(collection.indexes.front()->space.size(), 50);
}

}  // namespace
}  // namespace joinscope::test
