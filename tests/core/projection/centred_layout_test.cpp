#include "core/api/centred_layout.hpp"

#include <gmock/gmock.h>

#include <numbers>

#include "core/api/project.hpp"
#include "core/join/exact/exact.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

/// Queries far off the data, so that all distances lie in a narrow band.
class CentredView : public testing::Test {
 protected:
  CentredLayout layout_of(const Method& config, RowId query) {
    const JoinInputs inputs = project.prepare(config);
    trace = trace_query(inputs, config, threshold, query);
    return centred_layout(inputs, trace);
  }

  test::Rig project{make_workload(test::clustered(40, 24, 2, 6), test::clustered(500, 24, 1))};
  double threshold = test::threshold_for(project.workload(), 12);
  Trace trace;
};

TEST_F(CentredView, PutsEveryTracedPointAndTrueMatchAtItsDistance) {
  const CentredLayout layout = layout_of(find_preset("inlj").config, 3);
  EXPECT_TRUE(layout.scale.compressed_below());
  EXPECT_GE(layout.scale.ticks(0.11).size(), 2);
  for (const TraceEvent& event : trace.events) {
    if (event.kind != EventKind::kDistance) continue;
    const Point2 position = layout.find(event.node)->position;
    EXPECT_NEAR(layout.scale.distance(std::hypot(position.x, position.y)), event.distance, 1e-3);
  }
  for (const Match& match : exact_matches(project.workload(), threshold, 3)) {
    EXPECT_TRUE(layout.find(match.row)->in_range(threshold));
  }
}

TEST_F(CentredView, ARowKeepsItsAngleUnderAnotherMethodAndThreshold) {
  const CentredLayout before = layout_of(find_preset("inlj").config, 3);
  threshold *= 1.03;
  const CentredLayout after = layout_of(find_preset("mi-adapt").config, 3);
  int shared = 0;
  for (const CentredNode& node : before.nodes) {
    const CentredNode* same = after.find(trace.roles.data_node(node.row.row));
    if (same == nullptr) continue;
    ++shared;
    EXPECT_EQ(same->angle, node.angle);
  }
  EXPECT_GT(shared, 40);
}

TEST_F(CentredView, FarPointsDoNotPileUpOnTheRim) {
  for (RowId query = 0; query < 40; query += 4) {
    const CentredLayout layout = layout_of(find_preset("inlj-hybrid").config, query);
    const auto radius = [](const CentredNode& node) {
      return std::hypot(node.position.x, node.position.y);
    };
    const double rim = 0.95 * radius(std::ranges::max(layout.nodes, {}, radius));
    EXPECT_LT(
        std::ranges::count_if(layout.nodes, [&](const auto& node) { return radius(node) > rim; }),
        layout.nodes.size() / 5);
  }
}

TEST_F(CentredView, KeepsGraphNeighboursTogether) {
  double apart = 0;
  double edges = 0;
  for (RowId query = 0; query < 40; ++query) {
    const CentredLayout layout = layout_of(find_preset("inlj-hybrid").config, query);
    for (const auto& [from, to] : std::span(layout.edges).first(layout.plain_edges)) {
      apart += std::abs(
          std::remainder(layout.nodes[from].angle - layout.nodes[to].angle, 2 * std::numbers::pi));
      edges += 1;
    }
  }
  // At random angles the mean would be a quarter turn.
  EXPECT_LT(apart / edges, std::numbers::pi / 4);
}

TEST_F(CentredView, ARegionsLinksAreEdgesThatJoinItsMembersAndNoOthers) {
  std::size_t most_regions = 0;
  for (RowId query = 0; query < 40; ++query) {
    const CentredLayout layout = layout_of(find_preset("mi").config, query);
    EXPECT_EQ(layout.find(trace.roles.query_node(query))->position, Point2{});
    const std::vector<Region> regions = in_range_regions(layout, threshold);
    most_regions = std::max(most_regions, regions.size());
    for (const Region& region : regions) {
      std::vector joined{region.members.front()};
      for (const auto& [from, to] : region.links) {
        EXPECT_THAT(joined, testing::Contains(from));
        EXPECT_THAT(layout.edges,
                    testing::Contains(testing::AnyOf(std::pair(from, to), std::pair(to, from))));
        joined.push_back(to);
      }
      EXPECT_EQ(joined, region.members);
    }
  }
  EXPECT_GT(most_regions, 1);
}

TEST_F(CentredView, ShowsOnlyTheNearRowsOfAScan) {
  const CentredLayout layout = layout_of(find_preset("exact").config, 3);
  EXPECT_GT(layout.nodes.size(), trace.matches.size());
  EXPECT_LT(layout.nodes.size(), 500);
}

TEST_F(CentredView, PutsARowAtOnePlaceOnBothOfTwoGraphs) {
  const Method merged_config = find_preset("mi").config;
  const JoinInputs separate = project.prepare({});
  const JoinInputs merged = project.prepare(merged_config);
  const Trace cold = trace_query(separate, {}, threshold, 3);
  const Trace warm = trace_query(merged, merged_config, threshold, 3);
  const auto [left, right] = paired_layouts({&separate, &merged}, {&cold, &warm});
  EXPECT_LT(left.nodes.size(), right.nodes.size());
  for (const TraceEvent& event : cold.events) {
    if (event.node == kNoNode) continue;
    EXPECT_EQ(left.find(event.node)->position,
              right.find(warm.roles.data_node(event.node))->position);
  }
}

TEST(CentredRegions, MergeWhenTheThresholdPassesTheWall) {
  const Workload workload =
      make_workload(test::set_of({{0, 0}}), test::set_of({{0.5F, 0}, {0, 1.5F}, {-0.5F, 0}}));
  const JoinInputs inputs{workload, test::index_of({workload.data}, {{1}, {2}, {}}, 0)};
  const CentredLayout layout = centred_layout(inputs, trace_query(inputs, {}, 1.0, 0));
  EXPECT_FLOAT_EQ(layout.find(1)->angle, std::numbers::pi_v<float> / 2);
  EXPECT_EQ(in_range_regions(layout, 0.5).size(), 0);
  EXPECT_EQ(in_range_regions(layout, 1).size(), 2);
  EXPECT_EQ(in_range_regions(layout, 1.6).size(), 1);
}

}  // namespace
}  // namespace joinscope
