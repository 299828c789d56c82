#include <gmock/gmock.h>

#include <fstream>
#include <thread>

#include "core/project/cache_entries.hpp"
#include "core/project/project.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

namespace fs = std::filesystem;

class CachedProject : public testing::Test {
 protected:
  /// New sets each time, as in another process.
  Project open(const IndexOptions& options = {}, std::uint64_t data_seed = 2) {
    return Project(make_workload(test::clustered(50, 8, 1), test::clustered(300, 8, data_seed)),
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
  const auto built = open().witnesses();
  Project again = open();
  EXPECT_TRUE(again.has_witnesses());
  EXPECT_EQ(again.witnesses()->entries, built->entries);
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
  Project project = open();
  const Index data = *project.index(IndexRole::kData);
  const auto load = [&] { return load_cached(cache, "key", data.space, data.kind); };
  store_cached(cache, "key", data);
  ASSERT_TRUE(load());
  store_cached(cache, "key", *project.index(IndexRole::kQueries));
  EXPECT_FALSE(load());
  store_cached(cache, "key", *project.witnesses());
  EXPECT_FALSE(load());
  store_cached(cache, "key", data);
  EXPECT_FALSE(load_cached(cache, "key", project.workload()));
}

TEST_F(CachedProject, SwappedSidesShareTheirIndexes) {
  Project project = open();
  const IndexPtr merged = project.index(IndexRole::kMerged);
  const IndexPtr data = project.index(IndexRole::kData);
  Workload swapped = project.workload();
  std::swap(swapped.data, swapped.queries);
  const ProjectPtr other = project.with(swapped, {});
  EXPECT_EQ(other->built_index(IndexRole::kMerged), merged);
  EXPECT_EQ(other->built_index(IndexRole::kQueries), data);
  EXPECT_EQ(project.with(swapped, {.seed = 2})->built_index(IndexRole::kMerged), nullptr);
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
