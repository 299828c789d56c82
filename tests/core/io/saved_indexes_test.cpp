#include <algorithm>
#include <cstring>

#include "core/io/row_ids.hpp"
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
  EXPECT_EQ(std::ranges::count(index.set->info().excluded, true), 1);
  EXPECT_TRUE(index.set->excluded(*row_with_id(*index.set, written_id(7))));
}

TEST_F(SavedIndexes, ASideFileGoesByIdWhereItCan) {
  std::string names;
  for (int id = 0; id < 2000; ++id) names += "item " + std::to_string(id) + "\n";
  const LoadedSet index = read_set({written("hnswlib.bin"), {}, file("names.txt", names).file});
  EXPECT_EQ(index.set->info().names[*row_with_id(*index.set, 1035)], "item 1035");
}

TEST_F(SavedIndexes, InnerProductIsCosineOnlyForUnitRows) {
  EXPECT_EQ(read_set({written("flat_ip_unit.faiss")}).facts.metric, Metric::kCosine);
  EXPECT_THAT(refusal_of({written("flat_ip.faiss")}), HasSubstr("inner product"));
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
  EXPECT_THAT(index.set->info().excluded, ElementsAre(false, false, true));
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
