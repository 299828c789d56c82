#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "core/graph/beam_search.hpp"
#include "core/graph/coarse_copy.hpp"
#include "core/graph/index.hpp"
#include "core/graph/knn_graph.hpp"
#include "core/graph/prune.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

/// Tight clusters, far apart and each larger than a kNN list.
VectorSetPtr islands(std::size_t count, std::size_t rows_each) {
  Random random(1);
  std::vector<std::vector<float>> rows;
  for (std::size_t island = 0; island < count; ++island) {
    std::vector<float> centre(12);
    for (float& value : centre) value = static_cast<float>(100 * random.normal());
    for (std::size_t i = 0; i < rows_each; ++i) {
      for (float& value : rows.emplace_back(centre)) value += static_cast<float>(random.normal());
    }
  }
  return test::set_of(rows);
}

class EachBuilder : public testing::TestWithParam<IndexKind> {
 protected:
  static Index build(const std::vector<VectorSetPtr>& sets, const Progress& progress = {}) {
    return build_index(Space(sets), {.kind = GetParam()}, progress);
  }
  static void expect_all_reachable(const std::vector<VectorSetPtr>& sets) {
    const Graph graph = build(sets).graph;
    EXPECT_NO_THROW(graph.check());
    EXPECT_THAT(reachable_nodes(graph), testing::Each(true));
  }
};

TEST_P(EachBuilder, ReachesEveryNodeAtAnySize) {
  for (const std::size_t rows : {1, 2, 3, 12, 13, 32, 33, 48, 49, 50, 65, 99, 100, 129, 1000}) {
    SCOPED_TRACE(rows);
    expect_all_reachable({test::clustered(rows, 1 + rows % 7, rows)});
  }
}

TEST_P(EachBuilder, ReachesEveryNodeOfAwkwardSets) {
  expect_all_reachable({islands(10, 80)});
  expect_all_reachable({test::clustered(500, 8, 1), test::clustered(1, 8, 2, 1e6)});
  expect_all_reachable({test::set_of(std::vector(50, std::vector{1.0F, 2.0F}))});
  expect_all_reachable(
      {share(test::clustered(500, 64, 3)->normalized()), test::set_of({std::vector<float>(64)})});
  expect_all_reachable({test::set_of({{3e38F}, {-3e38F}, {0}, {1e30F}, {1}})});
}

TEST_P(EachBuilder, GivesOneGraphAtAnyThreadCount) {
  const auto with_threads = [](int threads) {
    const ThreadLimit limit(threads);
    return build({test::clustered(1500, 16, 1), test::clustered(300, 16, 2)}).graph;
  };
  EXPECT_TRUE(with_threads(1) == with_threads(3));
}

TEST_P(EachBuilder, ReportsProgressAndCanBeCancelled) {
  std::stop_source stop;
  std::vector<double> fractions;
  const ThreadLimit one(1);
  const Progress progress(stop.get_token(), [&](std::string_view, double fraction) {
    fractions.push_back(fraction);
    if (fraction > 0.5) stop.request_stop();
  });
  EXPECT_THROW(build({test::clustered(1000, 8, 1)}, progress), Cancelled);
  EXPECT_GT(fractions.size(), 3);
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
}

INSTANTIATE_TEST_SUITE_P(Graphs, EachBuilder, testing::Values(IndexKind::kNsg, IndexKind::kHnsw));

TEST(Nsg, ASearchFromTheEntryFindsItsWayToEveryIsland) {
  const Index index = build_index(Space({islands(40, 100)}), {});
  BeamSearch search(index.space);
  std::size_t found = 0;
  for (NodeId node = 0; node < 4000; node += 4) {
    const auto nearest =
        search.run(index.graph.edges, index.space.row(node), {&index.graph.entry, 1}, 16);
    found += nearest.front().node == node ? 1 : 0;
  }
  EXPECT_GE(found, 980);
}

/// 5,000 plain rows, of which the last `huddled` lie within a ten-thousandth of the one before
/// them.
std::vector<std::vector<float>> rows_with_a_huddle(std::size_t huddled) {
  Random random(1);
  std::vector rows(5000, std::vector<float>(40));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const bool huddles = row + huddled >= rows.size();
    for (std::size_t axis = 0; axis < 40; ++axis) {
      const auto value = static_cast<float>(random.normal());
      rows[row][axis] = huddles ? rows[4999 - huddled][axis] + 1e-4F * value : value;
    }
  }
  return rows;
}

TEST(CoarseCopy, IsRefusedWhereBytesWouldBlurNearRows) {
  EXPECT_TRUE(CoarseCopy::of(Space({test::set_of(rows_with_a_huddle(0))}), {}));
  EXPECT_FALSE(CoarseCopy::of(Space({test::set_of(rows_with_a_huddle(2000))}), {}));
  auto rows = rows_with_a_huddle(0);
  for (const float outlier : {1e4F, 3e38F}) {
    rows[7][0] = outlier;
    rows[8][0] = -outlier;
    EXPECT_FALSE(CoarseCopy::of(Space({test::set_of(rows)}), {}));
  }
}

TEST(CoarseCopy, OfBytesGivesTheSameSquares) {
  for (const std::size_t dimension : {40, 220, 253, 784}) {
    Random random(dimension);
    Buffer<std::uint8_t> bytes(4100 * dimension, 255);
    for (std::uint8_t& value : std::span(bytes).subspan(2 * dimension))
      value = static_cast<std::uint8_t>(random.below(256));
    const Space space({share(VectorSet(dimension, std::move(bytes)))});
    const std::vector<NodeId> nodes{1, 2, 3, 0, 4099, 7, 8};
    std::vector<float> plain(nodes.size());
    std::vector<float> copied(nodes.size());
    const Space copy = CoarseCopy::of(space, {})->space();
    for (const NodeId from : nodes) {
      space.squared(space.row(from), nodes, plain.data());
      copy.squared(copy.row(from), nodes, copied.data());
      EXPECT_EQ(copied, plain) << dimension;
    }
  }
}

TEST(CoarseCopy, RowsThatItBlursStillGetAnEdgeToTheirNearest) {
  const Space space({test::set_of(rows_with_a_huddle(150))});
  ASSERT_TRUE(CoarseCopy::of(space, {}));
  const Graph graph = build_index(space, {.max_degree = 12}).graph;
  std::ptrdiff_t linked = 0;
  for (NodeId node = 4850; node < 5000; ++node) {
    Neighbour nearest{HUGE_VALF, kNoNode};
    for (NodeId other = 4849; other < 5000; ++other) {
      if (other != node) nearest = std::min(nearest, {space.squared(node, other), other});
    }
    linked += std::ranges::count(graph.edges[node], nearest.node);
  }
  EXPECT_GE(linked, 145);
}

TEST(KnnGraph, HoldsNearlyAllTrueNeighbours) {
  const Space space({test::clustered(2000, 16, 1)});
  const Adjacency knn = build_knn_graph(space, 20, 1);
  std::ptrdiff_t found = 0;
  for (NodeId node = 0; node < 100; ++node) {
    std::vector<Neighbour> all;
    for (NodeId other = 0; other < 2000; ++other)
      all.push_back({space.squared(node, other), other});
    std::sort(all.begin(), all.end());
    for (std::size_t rank = 1; rank <= 10; ++rank)
      found += std::ranges::count(knn[node], all[rank].node);
  }
  EXPECT_GE(found, 970);
}

TEST(Prune, TakesTheNearestAsASortWould) {
  Random random(1);
  // Few distinct squares give ties, and many give a wide range that ends in infinity.
  for (const std::size_t distinct : {1, 3, 300}) {
    for (const std::size_t count : {1, 40, 199, 500}) {
      std::vector<Neighbour> seen;
      for (const NodeId node : random.sample(200, 200)) {
        seen.push_back({std::pow(1.5F, static_cast<float>(random.below(distinct))) - 1, node});
      }
      std::vector<Neighbour> nearest;
      take_nearest(seen, 7, count, nearest);
      std::erase_if(seen, [](const Neighbour& near) { return near.node == 7; });
      std::sort(seen.begin(), seen.end());
      seen.resize(std::min(seen.size(), count));
      std::sort(nearest.begin(), nearest.end());
      EXPECT_EQ(nearest, seen) << count << " of " << distinct;
    }
  }
}

TEST(Prune, DropsACandidateBehindANearerOne) {
  const Space space({test::set_of({{0, 0}, {1, 0}, {2, 0}, {0, 3}})});
  const std::vector<Neighbour> candidates{{9, 3}, {4, 2}, {1, 1}};
  EXPECT_THAT(prune(space, candidates, 5), testing::ElementsAre(Neighbour{1, 1}, Neighbour{9, 3}));
  EXPECT_THAT(prune(space, candidates, 1), testing::ElementsAre(Neighbour{1, 1}));
}

}  // namespace
}  // namespace joinscope
