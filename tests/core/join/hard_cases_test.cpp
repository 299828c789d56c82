#include <gmock/gmock.h>

#include <algorithm>

#include "core/api/project.hpp"
#include "core/join/join.hpp"
#include "core/support/random.hpp"
#include "core/vectors/threshold.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using test::PairList;
using test::set_of;
using Rows = std::vector<std::vector<float>>;

/// Gives `check` the pairs of every method on both kinds of graph.
template <class Check>
void for_every_method(const Workload& workload, double threshold, Check check) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    test::Rig project(workload, {.kind = kind});
    for (const Preset& method : presets()) {
      SCOPED_TRACE(std::string(method.name) + " on " + std::string(name_of(kind)));
      check(run_join(project.prepare(method.config, threshold), method.config, threshold).pairs);
    }
  }
}

void expect_pairs(const Workload& workload, double threshold, const PairList& expected) {
  for_every_method(workload, threshold,
                   [&](const PairTable& pairs) { EXPECT_EQ(test::pairs_of(pairs), expected); });
}

Rows gaussian_rows(std::size_t count, std::size_t dimension, double scale) {
  Random random(count);
  Rows rows(count, std::vector<float>(dimension));
  for (auto& row : rows) {
    for (float& value : row) value = static_cast<float>(scale * random.normal());
  }
  return rows;
}

TEST(HardCases, TheThresholdItselfIsOutOfRange) {
  const Workload workload = make_workload(set_of({{0, 0}}), set_of({{3, 4}}));
  for_every_method(workload, 6, [](const PairTable& pairs) {
    EXPECT_THAT(pairs.matches, testing::ElementsAre(Match{0, 5}));
  });
  expect_pairs(workload, 5, {});
  expect_pairs(workload, std::nextafter(5.0, 6.0), {{0, 0}});
  expect_pairs(workload, 0, {});
}

TEST(HardCases, ASimilarityIsALowerLimit) {
  const Workload workload =
      make_workload(set_of({{1, 0}}), set_of({{4, 3}, {0, 1}}), Metric::kCosine);
  expect_pairs(workload, threshold_for_similarity(0.7), {{0, 0}});
  expect_pairs(workload, threshold_for_similarity(0.8), {{0, 0}});
  expect_pairs(workload, threshold_for_similarity(0.80000001), {});
}

TEST(HardCases, CosineIsExactForIdenticalAndOrthogonalRows) {
  const Workload workload = make_workload(set_of({{0.1F, 0.1F, 0}}),
                                          set_of({{0.1F, 0.1F, 0}, {1, -1, 0}}), Metric::kCosine);
  for (const double threshold : {1e-300, 1.0}) {
    for_every_method(workload, threshold, [](const PairTable& pairs) {
      EXPECT_THAT(pairs.matches, testing::ElementsAre(Match{0, 0}));
    });
  }
}

TEST(HardCases, LargeCoordinatesDoNotBlurCloseCalls) {
  PairList expected;
  for (RowId query = 0; query < 32; ++query) expected.emplace_back(query, 0);
  expect_pairs(make_workload(set_of(Rows(32, {10000, 10000})),
                             set_of({{10000, 10000}, {10001, 10000}, {10000, 10002}})),
               0.5, expected);
}

TEST(HardCases, SquaresThatOverflowOrUnderflowAreDecidedRightly) {
  for (const float unit : {1e25F, 1e-25F}) {
    const Workload workload = make_workload(set_of({{0}}), set_of({{unit}, {3 * unit}}));
    for_every_method(workload, 2.0 * unit, [&](const PairTable& pairs) {
      EXPECT_THAT(pairs.matches, testing::ElementsAre(Match{0, unit}));
    });
  }
}

TEST(HardCases, NoBeamCapsTheResult) {
  Rows rows = gaussian_rows(3000, 8, 0.01);
  std::ranges::copy(gaussian_rows(500, 8, 10), std::back_inserter(rows));
  for_every_method(make_workload(set_of({std::vector<float>(8)}), set_of(rows)), 1,
                   [](const PairTable& pairs) { EXPECT_GE(pairs.size(), 2970); });
}

TEST(HardCases, CopiesUseUpNoEdges) {
  Rows rows = gaussian_rows(400, 8, 1);
  const Workload others = make_workload(nullptr, set_of(rows));
  const double threshold = test::threshold_for(others, 20);
  const auto other_pairs = static_cast<double>(test::brute_force(others, threshold).size());
  rows.insert(rows.end(), 100, gaussian_rows(1, 8, 0.5).front());
  for_every_method(make_workload(nullptr, set_of(rows)), threshold, [&](const PairTable& pairs) {
    const PairList found = test::pairs_of(pairs);
    EXPECT_EQ(std::ranges::count_if(found, [](auto pair) { return pair.first >= 400; }), 4950);
    EXPECT_GT(std::ranges::count_if(found, [](auto pair) { return pair.second < 400; }),
              0.98 * other_pairs);
  });
}

TEST(HardCases, CopiesOnBothSidesAllMatch) {
  const Rows rows(40, {1, 2, 3});
  for_every_method(make_workload(set_of(rows), set_of(rows)), 0.1,
                   [](const PairTable& pairs) { EXPECT_EQ(pairs.size(), 1600); });
}

TEST(HardCases, AZeroRowMatchesNothingUnderCosine) {
  const Workload workload =
      make_workload(set_of({{1, 0}, {0, 0}}), set_of({{0, 0}, {1, 1}}), Metric::kCosine);
  EXPECT_THAT(workload.warnings,
              testing::ElementsAre(testing::HasSubstr("row 0"), testing::HasSubstr("row 1")));
  expect_pairs(workload, 3, {{0, 1}});
}

TEST(HardCases, TinySetsOfOneDimensionWork) {
  for (const std::size_t queries : {1, 2, 49}) {
    for (const std::size_t rows : {1, 2, 33, 48, 49}) {
      const Workload workload =
          make_workload(test::clustered(queries, 1, 1), test::clustered(rows, 1, 2));
      test::Rig project(workload);
      for (const Preset& method : presets()) {
        // On a line a run of queries is a wall in the merged graph, which only bridging passes.
        Method config = method.config;
        if (config.merged()) {
          config.walk().hybrid = Hybrid::kForce;
          config.walk().bridge = true;
        }
        EXPECT_EQ(run_join(project.prepare(config, 100), config, 100.0).pairs.size(),
                  queries * rows)
            << method.name << ", " << queries << " x " << rows;
      }
    }
  }
}

}  // namespace
}  // namespace joinscope
