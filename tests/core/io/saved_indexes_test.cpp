#include <algorithm>
#include <cstring>

#include "core/vectors/row_ids.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using SavedIndexes = ReadingTest;

/// The id that the script gave the point which it added as number `point`.
std::int64_t written_id(std::size_t point) {
  return static_cast<std::int64_t>(1000 + point * 37 % 120 * 5);
}

void expect_points_under_their_ids(const VectorSet& set) {
  const Rows points = rows_of(*read_set({written("points.npy")}).set);
  const Rows rows = rows_of(set);
  ASSERT_EQ(rows.size(), points.size());
  EXPECT_TRUE(std::ranges::is_sorted(set.info().ids));
  for (std::size_t point = 0; point < points.size(); ++point) {
    EXPECT_EQ(rows[row_with_id(set, written_id(point)).value()], points[point]);
  }
}

/// Links that went to the wrong rows would be as long as any other distance.
void expect_short_links(const LoadedSet& index) {
  const Space space({index.set});
  double links = 0;
  double others = 0;
  for (NodeId node = 0; node < space.size(); ++node) {
    for (const NodeId link : index.graph->edges[node]) {
      links += space.squared(node, link);
      others += space.squared(node, (link + 1) % 120);
    }
  }
  EXPECT_GT(index.graph->edges.edge_count(), 2 * space.size());
  EXPECT_LT(links, others / 3);
}

TEST_F(SavedIndexes, FaissHnswKeepsEveryLinkUnderItsIds) {
  const LoadedSet index = read_set({written("hnsw_ids.faiss")});
  expect_points_under_their_ids(*index.set);
  const Rows expected = rows_of(*read_set({written("hnsw_links.npy")}).set);
  for (std::size_t point = 0; point < expected.size(); ++point) {
    std::vector<NodeId> links;
    for (const float link : expected[point]) {
      if (link < 0) break;
      links.push_back(*row_with_id(*index.set, written_id(static_cast<std::size_t>(link))));
    }
    EXPECT_THAT(index.graph->edges[*row_with_id(*index.set, written_id(point))],
                ::testing::ElementsAreArray(links));
  }
  ASSERT_FALSE(index.graph->layers.empty());
  EXPECT_THAT(index.graph->layers.back().nodes, Contains(index.graph->entry));
}

TEST_F(SavedIndexes, FaissFlatInsideIdMap2) {
  expect_points_under_their_ids(*read_set({written("flat_ids.faiss")}).set);
}

TEST_F(SavedIndexes, FaissNsg) {
  const LoadedSet index = read_set({written("nsg.faiss")});
  EXPECT_EQ(rows_of(*index.set), rows_of(*read_set({written("points.npy")}).set));
  expect_short_links(index);
  EXPECT_THAT(reachable_nodes(*index.graph), ::testing::Each(true));
}

TEST_F(SavedIndexes, HnswlibGivesLabelsAndDeletions) {
  const LoadedSet index = read_set({written("hnswlib.bin")});
  expect_points_under_their_ids(*index.set);
  expect_short_links(index);
  EXPECT_THAT(index.graph->layers.back().nodes, Contains(index.graph->entry));
  EXPECT_EQ(std::ranges::count(index.set->excluded_rows(), true), 1);
  EXPECT_TRUE(index.set->excluded(*row_with_id(*index.set, written_id(7))));
}

TEST_F(SavedIndexes, ASideFileGoesByIdWhereItCan) {
  std::string names;
  for (int id = 0; id < 2000; ++id) names += "item " + std::to_string(id) + "\n";
  const LoadedSet index = read_set({written("hnswlib.bin"), {}, file("names.txt", names).file});
  EXPECT_EQ(index.set->names()[*row_with_id(*index.set, 1035)], "item 1035");
}

TEST_F(SavedIndexes, InnerProductIsCosineOnlyForUnitRows) {
  EXPECT_EQ(read_set({written("flat_ip_unit.faiss")}).facts.metric, Metric::kCosine);
  const FileFacts facts = read_set({written("flat_ip.faiss")}).facts;
  EXPECT_EQ(facts.metric, Metric::kProduct);
}

TEST_F(SavedIndexes, AnNsgGraphMayRepeatLinks) {
  SetSource source = file("a.csv", "1,1\n2,2\n3,3\n");
  source.graph = file("a.nsg", packed(3, 0, 3, 2, 1, 2, 0, 1, 0)).file;
  EXPECT_EQ(read_set(source).graph->edges.to_lists(), (EdgeLists{{2, 1}, {}, {0}}));
  EXPECT_THAT(refusal_of({source.graph}), HasSubstr("--data-graph"));
  source.graph = file("few.nsg", packed(3, 1, 1, 1, 1, 0)).file;
  EXPECT_THAT(refusal_of(source), HasSubstr("few.nsg: the graph has 2 nodes, and there are 3"));
}

TEST_F(SavedIndexes, DiskannsFrozenPointIsNeverReported) {
  const SetSource source = file("index", packed(52UL, 2, 2, 1UL, 1, 1, 1, 0, 2, 0, 1));
  EXPECT_THAT(refusal_of(source), HasSubstr("index.data"));
  folder_.write("index.data", packed(3, 1, 0.5F, 1.5F, 1.F));
  const LoadedSet index = read_set(source);
  EXPECT_EQ(index.graph->edges.to_lists(), (EdgeLists{{1}, {0}, {0, 1}}));
  EXPECT_EQ(index.graph->entry, 2U);
  EXPECT_THAT(index.set->excluded_rows(), ElementsAre(false, false, true));
}

class TaggedDiskann : public ReadingTest {
 protected:
  /// A cycle of the points 0.5, 1.5 and 2.5, and a frozen entry at 9.5 that links to the first.
  SetSource index_ = file("index", packed(56UL, 1, 3, 1UL, 1, 1, 1, 2, 1, 0, 1, 0));
  std::string data_ = file("index.data", packed(4, 1, 0.5F, 1.5F, 2.5F, 9.5F)).file;
};

TEST_F(TaggedDiskann, TagsOfEitherWidthAreTheIds) {
  for (const std::string& tags : {packed(4, 1, 30, 10, 20, 0), packed(4, 1, 30L, 10L, 20L, 0L)}) {
    folder_.write("index.tags", tags);
    for (const SetSource& source : {index_, SetSource{.file = data_, .graph = index_.file}}) {
      const LoadedSet loaded = read_set(source);
      EXPECT_THAT(loaded.set->info().ids, ElementsAre(-1, 10, 20, 30));
      EXPECT_EQ(rows_of(*loaded.set), (Rows{{9.5}, {1.5}, {2.5}, {0.5}}));
      EXPECT_THAT(loaded.set->excluded_rows(), ElementsAre(true, false, false, false));
      EXPECT_EQ(loaded.graph->edges.to_lists(), (EdgeLists{{3}, {2}, {3}, {1}}));
      EXPECT_EQ(loaded.graph->entry, 0U);
    }
  }
}

TEST_F(TaggedDiskann, DeletedPointsAreNeverReported) {
  folder_.write("index.del", packed(1, 1, 1));
  EXPECT_THAT(read_set(index_).set->excluded_rows(), ElementsAre(false, true, false, true));
  folder_.write("index.tags", packed(4, 1, 7, 0, 0, 0));
  const LoadedSet loaded = read_set(index_);
  EXPECT_THAT(loaded.set->info().ids, ElementsAre(-2, -1, 0, 7));
  EXPECT_EQ(rows_of(*loaded.set), (Rows{{1.5}, {9.5}, {2.5}, {0.5}}));
  EXPECT_THAT(loaded.set->excluded_rows(), ElementsAre(true, true, false, false));
}

TEST_F(TaggedDiskann, ASideFileDescribesTheTaggedPoints) {
  folder_.write("index.tags", packed(4, 1, 3, 1, 2, 0));
  for (const char* names : {"one\ntwo\nthree\n", "zero\none\ntwo\nthree\nfour\nfive\n"}) {
    index_.metadata = file("names.txt", names).file;
    EXPECT_THAT(read_set(index_).set->names(), ElementsAre("", "one", "two", "three"));
  }
}

TEST_F(TaggedDiskann, ListsThatDoNotFitAreRefused) {
  folder_.write("index.tags", packed(3, 1, 1, 2, 3));
  EXPECT_THAT(refusal_of(index_), HasSubstr("index.tags: it has 3 tags for 4 nodes"));
  folder_.write("index.tags", packed(4, 1, 1, 2, 3));
  EXPECT_THAT(refusal_of(index_), HasSubstr("index.tags: it is cut short"));
  folder_.write("index.del", packed(1, 1, 4));
  EXPECT_THAT(refusal_of(index_), HasSubstr("index.del: it names node 4"));
}

TEST_F(SavedIndexes, AnIndexGivenAsTheGraphBringsItsIdsAndDeletions) {
  const LoadedSet index = read_set({written("hnswlib.bin")});
  const LoadedSet beside =
      read_set({.file = written("points.npy"), .graph = written("hnswlib.bin")});
  EXPECT_EQ(beside.set->info().ids, index.set->info().ids);
  EXPECT_EQ(beside.set->excluded_rows(), index.set->excluded_rows());
  // These points stand in the order in which they were added, which is not that of their ids.
  EXPECT_THAT(beside.facts.warnings, ElementsAre(HasSubstr("order of that index's ids")));
}

TEST_F(SavedIndexes, ALinkOutOfRangeIsRefused) {
  std::string bytes = read_text(written("hnswlib.bin"));
  bytes.replace(100, 4, packed(120));
  EXPECT_THAT(refusal("a.bin", bytes), HasSubstr("a link is out of range"));
  bytes = read_text(written("nsg.faiss"));
  bytes.replace(83, 4, packed(-2));
  EXPECT_THAT(refusal("a.faiss", bytes), HasSubstr("a link is out of range"));
  EXPECT_THAT(
      refusal_of({file("a.csv", "1\n").file, {}, {}, file("a.nsg", packed(1, 0, 1, 1)).file}),
      HasSubstr("a link is out of range"));
}

}  // namespace
}  // namespace joinscope::test
