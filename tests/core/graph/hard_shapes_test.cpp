#include <gmock/gmock.h>

#include <cmath>

#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/recall.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {
namespace {

using ShapeRows = std::vector<std::vector<float>>;

/// Draws rows around each other.
struct Shaper {
  std::vector<float> around(std::vector<float> centre, double spread) {
    for (float& value : centre) value += static_cast<float>(spread * random.normal());
    return centre;
  }
  std::vector<float> topic(double spread = 1) {
    return around(std::vector<float>(dimension), spread);
  }
  void add_document(const std::vector<float>& topic, std::size_t chunks) {
    const std::vector<float> document = around(topic, 0.5);
    for (std::size_t i = 0; i < chunks; ++i) rows.push_back(around(document, 0.1));
  }

  Random random;
  std::size_t dimension = 32;
  ShapeRows rows;
};

ShapeRows nested(std::uint64_t seed, std::size_t documents, std::size_t chunks,
                 std::size_t dimension) {
  Shaper shaper{Random(seed), dimension};
  for (int i = 0; i < 6; ++i) {
    const std::vector<float> topic = shaper.topic();
    for (std::size_t j = 0; j < documents; ++j) shaper.add_document(topic, chunks);
  }
  return shaper.rows;
}

ShapeRows unequal(std::uint64_t seed) {
  Shaper shaper{Random(seed)};
  for (int i = 0; i < 6; ++i) {
    const std::vector<float> topic = shaper.topic();
    for (const std::size_t chunks : {1, 2, 5, 12, 30, 70, 400}) shaper.add_document(topic, chunks);
  }
  return shaper.rows;
}

ShapeRows chains(std::uint64_t seed) {
  Shaper shaper{Random(seed)};
  for (int i = 0; i < 6; ++i) {
    shaper.rows.push_back(shaper.topic(3));
    for (int step = 0; step < 500; ++step)
      shaper.rows.push_back(shaper.around(shaper.rows.back(), 0.1));
  }
  return shaper.rows;
}

/// The few rows at a cluster's centre are the nearest of all its others.
ShapeRows hubs(std::uint64_t seed) {
  Shaper shaper{Random(seed)};
  for (int i = 0; i < 15; ++i) {
    const std::vector<float> centre = shaper.topic(3);
    for (int j = 0; j < 200; ++j)
      shaper.rows.push_back(shaper.around(centre, std::pow(shaper.random.uniform(), 2) + 0.01));
  }
  return shaper.rows;
}

/// The share of the queries, each a copy of a row, that find it.
double own_rows_found(const Rig& rig, std::string_view method) {
  const Method config = find_preset(method).config;
  return measure_recall(run_join(rig.prepare(config), config, 1e-3).pairs,
                        exact_join(rig.workload(), 1e-3).pairs)
      .value();
}

Rig asking_for_copies(const ShapeRows& rows) {
  const VectorSetPtr data = set_of(rows);
  return Rig(make_workload(share(data->select(Random(7).sample(data->rows(), 300))), data));
}

TEST(HardShapes, NsgFindsTheChunksOfDocumentsOfAnySize) {
  for (const std::uint64_t seed : {1, 2}) {
    for (const ShapeRows& rows : {nested(seed, 40, 10, 128), nested(seed, 8, 60, 32),
                                  nested(seed, 2, 300, 64), unequal(seed)}) {
      const Rig rig = asking_for_copies(rows);
      for (const char* method : {"inlj", "sws", "nnmap"})
        EXPECT_GE(own_rows_found(rig, method), 0.97)
            << method << " on " << rows.size() << " rows, seed " << seed;
    }
  }
}

TEST(HardShapes, NsgFindsItsWayAlongChainsAndPastHubs) {
  for (const std::uint64_t seed : {1, 2}) {
    for (const ShapeRows& rows : {chains(seed), hubs(seed)}) {
      const Rig rig = asking_for_copies(rows);
      // The builder checks the ways from the entry, and not those from a parent's seed.
      for (const auto& [method, least] : {std::pair("inlj", 0.97), {"nnmap", 0.97}, {"sws", 0.93}})
        EXPECT_GE(own_rows_found(rig, method), least)
            << method << " on " << rows.size() << " rows, seed " << seed;
    }
  }
}

TEST(HardShapes, IslandsGetOneGraphAtAnyThreadCountAndNoneInAMergedOne) {
  const VectorSetPtr data = set_of(nested(1, 10, 20, 16));
  const auto with_threads = [&](int threads) {
    const ThreadLimit limit(threads);
    return build_index(Space({data}), {}).graph;
  };
  const Graph graph = with_threads(1);
  EXPECT_TRUE(graph == with_threads(3));
  EXPECT_TRUE(graph.is_added(0, graph.edges[0].back()));
  EXPECT_FALSE(graph.is_added(0, graph.edges[0].front()));
  EXPECT_EQ(build_index(Space({data, set_of(nested(2, 2, 20, 16))}), {}).graph.added_count(), 0);
}

TEST(HardShapes, TheWaysBetweenIslandsOutliveUpdates) {
  const ShapeRows rows = nested(1, 8, 80, 32);
  ShapeRows kept;
  ShapeRows later;
  for (std::size_t i = 0; i < rows.size(); ++i) (i % 4 == 0 ? later : kept).push_back(rows[i]);
  Rig rig = asking_for_copies(kept);
  const Graph before = rig.index(IndexRole::kData)->graph;
  RowMask entry_points(kept.size());
  for (NodeId node = 0; node < before.size(); ++node) {
    for (const NodeId entry_point : before.added_edges(node)) entry_points[entry_point] = true;
  }
  rig.apply(edit::DeleteRows{rig.spec.sides.data, entry_points});
  rig.apply(edit::InsertRows{rig.spec.sides.data, set_of(later)});
  rig.apply(edit::InsertRows{rig.spec.sides.queries, set_of(later)});
  for (const char* method : {"inlj", "sws"}) EXPECT_GE(own_rows_found(rig, method), 0.97) << method;
}

TEST(HardShapes, DocumentsThatAreInsertedLaterAreFound) {
  const ShapeRows rows = nested(1, 8, 30, 32);
  std::array<ShapeRows, 2> halves;
  for (std::size_t i = 0; i < rows.size(); ++i) halves.at(i / 30 % 2).push_back(rows[i]);
  Rig rig(make_workload(set_of(halves[1]), set_of(halves[0])));
  rig.index(IndexRole::kData);
  rig.apply(edit::InsertRows{rig.spec.sides.data, set_of(halves[1])});
  for (const char* method : {"inlj", "sws", "nnmap"})
    EXPECT_GE(own_rows_found(rig, method), 0.97) << method;
}

}  // namespace

}  // namespace joinscope::test
