#include <gmock/gmock.h>

#include <fstream>
#include <thread>

#include "core/api/project.hpp"
#include "core/join/ground_truth.hpp"
#include "core/project/cache/cache_entries.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

namespace fs = std::filesystem;

class CachedProject : public testing::Test {
 protected:
  /// New sets each time, as in another process.
  test::Rig open(const IndexOptions& options = {}, std::uint64_t data_seed = 2) {
    return test::Rig(make_workload(test::clustered(50, 8, 1), test::clustered(300, 8, data_seed)),
                     options, DiskCache(folder_.path()));
  }
  [[nodiscard]] fs::path only_entry() const { return *fs::directory_iterator(folder_.path()); }

  test::TempFolder folder_;
};

TEST_F(CachedProject, ASecondStartReadsTheIndex) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    EXPECT_FALSE(open({.kind = kind}).has_index(IndexRole::kMerged));
    const IndexPtr built = open({.kind = kind}).index(IndexRole::kMerged);
    EXPECT_TRUE(open({.kind = kind}).has_index(IndexRole::kMerged));
    const IndexPtr read = open({.kind = kind}).index(IndexRole::kMerged);
    EXPECT_TRUE(read->graph == built->graph);
    EXPECT_EQ(read->build_seconds, built->build_seconds);
  }
}

TEST_F(CachedProject, ASecondStartReadsTheMapAndNeedsNoQueryIndex) {
  const auto built = open().prepare(Walk{.nnmap = true}).nn_map;
  test::Rig again = open();
  EXPECT_TRUE(again.project.has_nn_map(again.spec));
  EXPECT_EQ(again.prepare(Walk{.nnmap = true}).nn_map->entries, built->entries);
  EXPECT_EQ(again.built_index(IndexRole::kQueries), nullptr);
}

TEST_F(CachedProject, OtherContentOrSettingsMiss) {
  open().index(IndexRole::kData);
  EXPECT_FALSE(open({}, 3).has_index(IndexRole::kData));
  EXPECT_FALSE(open({.seed = 2}).has_index(IndexRole::kData));
  EXPECT_FALSE(open({.max_degree = 9}).has_index(IndexRole::kData));
}

TEST_F(CachedProject, ADamagedEntryIsRebuilt) {
  const Graph graph = open().index(IndexRole::kData)->graph;
  const std::uintmax_t size = fs::file_size(only_entry());
  std::fstream(only_entry()).seekp(-4, std::ios::end).put('\x7f');
  EXPECT_TRUE(open().index(IndexRole::kData)->graph == graph);
  for (const std::uintmax_t cut : {size / 2, std::uintmax_t{3}}) {
    fs::resize_file(only_entry(), cut);
    EXPECT_TRUE(open().index(IndexRole::kData)->graph == graph);
    EXPECT_EQ(fs::file_size(only_entry()), size);
  }
}

TEST_F(CachedProject, AnOutdatedEntryWithARightChecksumIsAMiss) {
  const DiskCache cache(folder_.path());
  test::Rig project = open();
  const Index data = *project.index(IndexRole::kData);
  const auto load = [&] { return load_cached(cache, "key", data.space, data.options); };
  store_cached(cache, "key", data);
  ASSERT_TRUE(load());
  store_cached(cache, "key", *project.index(IndexRole::kQueries));
  EXPECT_FALSE(load());
  store_cached(cache, "key", *project.prepare(Walk{.nnmap = true}).nn_map);
  EXPECT_FALSE(load());
  store_cached(cache, "key", data);
  EXPECT_FALSE(load_cached(cache, "key", project.workload()));
}

TEST_F(CachedProject, SwappedSidesShareTheirIndexes) {
  test::Rig project = open();
  const IndexPtr merged = project.index(IndexRole::kMerged);
  const IndexPtr data = project.index(IndexRole::kData);
  test::Rig other = project.between(project.spec.sides.swapped());
  EXPECT_EQ(other.built_index(IndexRole::kMerged), merged);
  EXPECT_EQ(other.built_index(IndexRole::kQueries), data);
  other.spec.index.seed = 2;
  EXPECT_EQ(other.built_index(IndexRole::kMerged), nullptr);
}

TEST(ArtifactStore, ThreadsThatWantOneArtifactBuildItOnceAndACancelledOneLeavesItToTheNext) {
  const test::Rig rig(make_workload(test::clustered(50, 8, 1), test::clustered(300, 8, 2)));

  std::stop_source stop;
  stop.request_stop();
  const JoinSpec spec = rig.spec.with(find_preset("nnmap").config);
  std::array<JoinInputs, 3> got;
  {
    const std::jthread cancelled([&] {
      EXPECT_THROW(
          rig.project.index(spec.whole({1, 0}), IndexRole::kMerged, Progress(stop.get_token())),
          Cancelled);
    });
    std::vector<std::jthread> threads;
    threads.reserve(got.size());
    for (JoinInputs& inputs : got) {
      threads.emplace_back([&] {
        static_cast<void>(rig.project.prepared(spec));
        rig.project.truth(spec)->at(3.0);
        inputs = rig.project.prepare(spec);
      });
    }
  }
  for (const JoinInputs& inputs : got)
    EXPECT_EQ(std::tie(inputs.index, inputs.nn_map), std::tie(got[0].index, got[0].nn_map));
  EXPECT_NE(rig.index(IndexRole::kMerged), nullptr);
}

TEST(ArtifactStore, WhatItDropsIsBuiltAgainTheSame) {
  test::Rig rig(make_workload(nullptr, test::clustered(40, 4, 1)));
  const Graph first = rig.index(IndexRole::kData)->graph;
  while (++rig.spec.index.seed <= ArtifactStore::kMostEntries + 1) rig.index(IndexRole::kData);
  rig.spec.index.seed = 1;
  EXPECT_EQ(rig.built_index(IndexRole::kData), nullptr);
  EXPECT_EQ(rig.index(IndexRole::kData)->graph, first);
}

TEST(DiskCache, ReadersNeverSeeHalfAnEntry) {
  const test::TempFolder folder;
  const auto use = [&](std::byte filling) {
    const DiskCache cache(folder.path());
    for (int i = 0; i < 50; ++i) {
      cache.store("key", std::vector(100'000, filling));
      const auto read = cache.load("key");
      ASSERT_TRUE(read);
      EXPECT_TRUE(*read == std::vector(100'000, read->front()));
    }
  };
  const std::jthread other(use, std::byte{1});
  use(std::byte{2});
}

TEST(DiskCache, DropsWhatWasUsedLongestAgoAndOnlyItsOwnFiles) {
  const test::TempFolder folder;
  const fs::path foreign = folder.write("notes.txt", "mine");
  const DiskCache cache(folder.path(), 2500);
  const std::vector<std::byte> payload(1000);
  cache.store("a", payload);
  cache.store("b", payload);
  EXPECT_TRUE(cache.load("a"));
  cache.store("c", payload);
  EXPECT_TRUE(cache.contains("a") && cache.contains("c"));
  EXPECT_FALSE(cache.contains("b"));
  cache.clear();
  EXPECT_EQ(cache.bytes(), 0);
  EXPECT_TRUE(fs::exists(foreign));
}

TEST(DiskCache, AFolderThatCannotBeMadeKeepsNothing) {
  const test::TempFolder folder;
  const DiskCache cache(folder.write("file", "") / "below");
  cache.store("key", std::vector<std::byte>(8));
  EXPECT_EQ(cache.load("key"), std::nullopt);
}

}  // namespace
}  // namespace joinscope
