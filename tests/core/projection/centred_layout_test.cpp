#include "core/api/centred_layout.hpp"

#include <gmock/gmock.h>

#include <numbers>

#include "core/api/project.hpp"
#include "core/join/exact/exact.hpp"
#include "core/projection/near_data.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

bool encloses(const std::vector<Point2>& polygon, Point2 point) {
  bool inside = false;
  Point2 a = polygon.back();
  for (const Point2 b : polygon) {
    if ((a.y > point.y) != (b.y > point.y) &&
        point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y)) {
      inside = !inside;
    }
    a = b;
  }
  return inside;
}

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
  EXPECT_TRUE(layout.scale.is_offset());
  EXPECT_GE(layout.scale.ticks().size(), 2);
  for (const TraceEvent& event : trace.events) {
    if (event.kind != EventKind::kDistance) continue;
    const Point2 position = layout.find(event.node)->position;
    EXPECT_NEAR(layout.scale.distance(std::hypot(position.x, position.y)), event.distance, 1e-3);
  }
  for (const Match& match : exact_matches(project.workload(), threshold, 3)) {
    EXPECT_TRUE(layout.find(match.row)->in_range(threshold));
  }
}

TEST_F(CentredView, AWalkFindsEveryMatchAndNearlyAllThatAScanFinds) {
  const JoinInputs inputs = project.prepare({});
  double scanned = 0;
  double walked = 0;
  for (RowId query = 0; query < 40; ++query) {
    const QueryLens lens(inputs, query, threshold);
    const std::vector<Match> truth = exact_matches(project.workload(), threshold, query);
    const std::vector<NodeId> nodes =
        walk_near_data(lens, trace_query(inputs, {}, threshold, query).events, truth);
    for (const Match& match : truth) EXPECT_THAT(nodes, testing::Contains(match.row));
    for (const NodeId node : scan_near_data(lens, 500, {})) {
      scanned += 1;
      walked += static_cast<double>(std::ranges::count(nodes, node));
    }
  }
  EXPECT_GT(walked / scanned, 0.9);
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

TEST_F(CentredView, AnOutlineHoldsItsOwnRegionAndNoOther) {
  std::size_t most_regions = 0;
  for (RowId query = 0; query < 40; ++query) {
    const CentredLayout layout = layout_of(find_preset("mi").config, query);
    EXPECT_EQ(layout.find(trace.roles.query_node(query))->position, Point2{});
    const std::vector<Region> regions = in_range_regions(layout, threshold);
    most_regions = std::max(most_regions, regions.size());
    for (const Region& region : regions) {
      for (const Region& other : regions) {
        for (const std::uint32_t member : other.members) {
          EXPECT_EQ(encloses(region.outline, layout.nodes[member].position), &other == &region);
        }
      }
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
