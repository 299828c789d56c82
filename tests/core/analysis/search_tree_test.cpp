#include "core/api/search_tree.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <set>

#include "core/api/finds.hpp"
#include "core/api/node_report.hpp"
#include "core/api/samples.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

bool has_edge(const Graph& graph, std::uint32_t layer, NodeId from, NodeId to) {
  const auto targets = layer == 0 ? graph.edges[from] : graph.layers.at(layer - 1).neighbours(from);
  return std::ranges::count(targets, to) > 0;
}

/// Queries off the data and a graph with few edges, so that every kind of search misses some rows.
class SearchTrees : public testing::Test {
 protected:
  [[nodiscard]] QueryRunPtr run_of(const Method& config, const Question& question,
                                   RowId query) const {
    JoinSpec spec = rig_.spec.with(config);
    spec.question = question;
    return run_query(rig_.project, spec, query);
  }

  void for_each_tree(const std::function<void(const QueryRun&, const SearchTree&)>& check) const {
    std::vector<std::pair<Method, Question>> searches{
        {Walk{.ef = 10}, Nearest{10}}, {Cells{.nprobe = 2}, Nearest{10}}, {Exact{}, Nearest{10}}};
    for (const char* name : {"inlj", "inlj-hybrid", "hws", "sws", "mi", "mi-adapt", "exact"})
      searches.emplace_back(find_preset(name).config, threshold_);
    for (const auto& [config, question] : searches) {
      SCOPED_TRACE(describe(config) + ", " + describe(question));
      for (RowId query = 0; query < 30; query += 3) {
        const QueryRunPtr run = run_of(config, question, query);
        check(*run, search_tree(*run, explain(*run)));
      }
    }
  }

  RawSets sets_ = generate({.queries = 30, .data = 500, .clusters = 2, .gap = 1});
  test::Rig rig_{make_workload(sets_.queries, sets_.data),
                 {.kind = IndexKind::kHnsw, .hnsw_links = 3, .hnsw_beam = 20}};
  double threshold_ = test::threshold_for(rig_.workload(), 10);
};

TEST_F(SearchTrees, HoldEachDistanceOnceAtItsTrueHeight) {
  for_each_tree([](const QueryRun& run, const SearchTree& tree) {
    const Workload& workload = run.inputs.workload;
    const auto& events = run.trace().events;
    for (std::size_t step = 0; step < events.size(); ++step) {
      if (events[step].kind != EventKind::kDistance) continue;
      // A seed is named one step before it is measured.
      EXPECT_LE(step - tree.nodes[tree.find(events[step].node, step).value()].met, 1);
    }
    for (const TreeNode& node : tree.nodes) {
      const VectorSet& set = node.row.side == Side::kData ? *workload.data : *workload.queries;
      const double truth =
          exact_distance(workload.metric, *workload.queries, run.trace().query, set, node.row.row);
      EXPECT_NEAR(tree.scale.distance(tree.scale.position(node.distance)), truth, 1e-3);
      EXPECT_GT(node.across, tree.columns[node.column].left);
      EXPECT_LT(node.across, tree.columns[node.column].right);
    }
  });
}

TEST_F(SearchTrees, EachEdgeIsOneOfTheGraphAndOneHopToTheRight) {
  int upper_edges = 0;
  for_each_tree([&](const QueryRun& run, const SearchTree& tree) {
    for (const TreeNode& node : tree.nodes) {
      if (!node.parent) continue;
      const TreeNode& parent = tree.nodes[*node.parent];
      const TreeColumn& column = tree.columns[node.column];
      EXPECT_TRUE(has_edge(run.inputs.index->graph, column.layer, parent.node, node.node));
      EXPECT_EQ(column.number, tree.columns[parent.column].number + 1);
      EXPECT_GT(node.across, parent.across);
      upper_edges += column.layer > 0 ? 1 : 0;
    }
  });
  EXPECT_GT(upper_edges, 0);
}

TEST_F(SearchTrees, OnlyRightResultsAndTheirRoutesAreUseful) {
  std::size_t all_wrong = 0;
  for_each_tree([&](const QueryRun& run, const SearchTree& tree) {
    std::set<const TreeNode*> on_routes;
    std::size_t right = 0;
    std::size_t wrong = 0;
    for (const TreeNode& node : tree.nodes) {
      if (node.found == kNever || node.dropped != kNever) continue;
      ++(node.wrong ? wrong : right);
      for (const TreeNode* at = &node; at != nullptr && !node.wrong;
           at = at->parent ? &tree.nodes[*at->parent] : nullptr)
        on_routes.insert(at);
    }
    for (const TreeNode& node : tree.nodes)
      EXPECT_EQ(node.useful != kNever, on_routes.contains(&node));
    EXPECT_EQ(right, run.found());
    EXPECT_EQ(right + wrong, run.trace().matches.size());
    EXPECT_EQ(std::ranges::count(finds_of(run), true, &Find::wrong), wrong);
    EXPECT_EQ(std::ranges::count_if(tree.nodes, &TreeNode::missed), run.missed.size());
    all_wrong += wrong;
  });
  EXPECT_GT(all_wrong, 0);
}

TEST_F(SearchTrees, TheWayToAMissFollowsEdgesPastANodeThatWasNotExpanded) {
  int walls = 0;
  int beams = 0;
  for_each_tree([&](const QueryRun& run, const SearchTree& tree) {
    for (const TreeWay& way : tree.ways) {
      EXPECT_EQ(tree.nodes[way.stops.back()].row, (RowRef{Side::kData, way.row}));
      for (std::size_t i = 1; i < way.stops.size(); ++i) {
        const TreeNode& from = tree.nodes[way.stops[i - 1]];
        const TreeNode& to = tree.nodes[way.stops[i]];
        const bool as_walked = to.parent == way.stops[i - 1];
        EXPECT_TRUE(as_walked || has_edge(run.inputs.index->graph, 0, from.node, to.node));
      }
      if (way.cause == Cause::kOutOfRangeWall) {
        ++walls;
        EXPECT_THAT(way.stops, testing::Contains(way.blocker.value()));
        EXPECT_GE(tree.nodes[*way.blocker].distance, run.trace().threshold);
      } else if (way.cause == Cause::kEfTooSmall) {
        ++beams;
        EXPECT_GE(tree.nodes[way.blocker.value()].distance, tree.beam_edge.value());
      }
    }
  });
  EXPECT_GT(walls, 0);
  EXPECT_GT(beams, 0);
}

TEST_F(SearchTrees, CellsStandInTheOrderOfProbingWithTheMissesBeyond) {
  std::size_t misses = 0;
  for (RowId query = 0; query < 30; ++query) {
    const QueryRunPtr run = run_of(Cells{.nprobe = 2}, Nearest{150}, query);
    const SearchTree tree = search_tree(*run, explain(*run));
    std::uint32_t probes = 0;
    for (const TraceEvent& event : run->trace().events) {
      probes += event.kind == EventKind::kProbe ? 1 : 0;
      if (event.kind != EventKind::kDistance) continue;
      EXPECT_EQ(tree.nodes[tree.find(event.node).value()].column, probes - 1);
    }
    for (const TreeWay& way : tree.ways) {
      const TreeColumn& column = tree.columns[tree.nodes[way.stops.back()].column];
      EXPECT_EQ(column.part, TreePart::kNotProbed);
      EXPECT_GT(column.number, 2);
      ++misses;
    }
  }
  EXPECT_GT(misses, 0);
}

TEST_F(SearchTrees, TwoTreesShareTheirScaleAndTheirHops) {
  const QueryRunPtr narrow = run_of(Walk{.ef = 10}, Nearest{10}, 4);
  const QueryRunPtr wide = run_of(Walk{.ef = 200}, Nearest{10}, 4);
  const auto misses = explain(*narrow);
  const auto [left, right] = paired_trees({narrow.get(), wide.get()}, {misses, {}});
  EXPECT_LT(left.nodes.size(), right.nodes.size());
  EXPECT_EQ(left.scale, right.scale);
  EXPECT_EQ(left.columns, right.columns);
  EXPECT_EQ(right.rows_within(*wide, farthest_truth(*wide).value() + 1e-5), 10);
}

TEST_F(SearchTrees, ANodesReportHasItsStepsAndEveryEdgeOfEveryLayer) {
  const QueryRunPtr run = run_of(Walk{.ef = 10}, Nearest{10}, 0);
  const Graph& graph = run->inputs.index->graph;
  const NodeReport entry = node_report(*run, graph.entry);
  std::size_t out = 0;
  std::size_t in = 0;
  for (std::uint32_t layer = 0; layer <= graph.layers.size(); ++layer) {
    for (NodeId other = 0; other < graph.size(); ++other) {
      out += has_edge(graph, layer, graph.entry, other) ? 1 : 0;
      in += has_edge(graph, layer, other, graph.entry) ? 1 : 0;
    }
  }
  EXPECT_EQ(std::pair(entry.out.size(), entry.in.size()), std::pair(out, in));
  const auto& events = run->trace().events;
  EXPECT_EQ(entry.steps.size(), std::ranges::count(events, graph.entry, &TraceEvent::node));
  std::size_t followed = 0;
  for (const NodeLink& link : entry.out) {
    if (!link.followed) continue;
    ++followed;
    EXPECT_EQ(events[*link.followed].node, link.other.node);
    EXPECT_TRUE(has_edge(graph, link.layer, graph.entry, link.other.node));
  }
  EXPECT_EQ(followed, std::ranges::count_if(events, [&](const TraceEvent& event) {
              return event.kind == EventKind::kDistance && event.from == graph.entry;
            }));
  EXPECT_EQ(node_of(*run, {Side::kQuery, 3}), kNoNode);
  EXPECT_THROW((void)node_report(*run, 500), Error);
}

TEST(SearchTreeOfAScan, SamplesTheFarRowsAndKeepsEveryMatch) {
  const test::Rig rig(make_workload(test::clustered(2, 4, 2), test::clustered(30'000, 4, 1)));
  const QueryRunPtr run =
      run_query(rig.project, rig.spec.with(Exact{}).at(test::threshold_for(rig.workload(), 40)), 0);
  const SearchTree tree = search_tree(*run, {});
  EXPECT_EQ(tree.one_in, 3);
  EXPECT_LT(tree.nodes.size(), 10'200);
  EXPECT_EQ(std::ranges::count_if(tree.nodes, &TreeNode::matters), run->truth.size());
}

TEST(DistanceAxis, IsLinearUnlessWhatDecidesWouldBeCrushed) {
  DistanceSpread spread;
  spread.add_decisive(1.1);
  spread.add_decisive(1.2);
  spread.add(1.4);
  EXPECT_FALSE(spread.scale(0.25).compressed_above() || spread.scale(0.25).compressed_below());

  spread.add(0);
  spread.add(2);
  const DistanceScale scale = spread.scale(0.25);
  EXPECT_TRUE(scale.compressed_above() && scale.compressed_below());
  EXPECT_GT(scale.position(1.2) - scale.position(1.1), 0.2);
  const std::vector<double> ticks = scale.ticks(0.08);
  ASSERT_GT(ticks.size(), 4);
  for (std::size_t i = 1; i < ticks.size(); ++i)
    EXPECT_GT(scale.position(ticks[i]) - scale.position(ticks[i - 1]), 0.04);
  EXPECT_EQ(scale.round_distance(scale.position(1.15004)), 1.15);
}

TEST(DistanceAxis, HasALengthWhenAllDistancesAreEqual) {
  for (const double distance : {0.0, 3.0, -3.0}) {
    DistanceSpread spread;
    spread.add_decisive(distance);
    const DistanceScale scale = spread.scale(0.25);
    EXPECT_LT(scale.low, scale.high);
    EXPECT_NEAR(scale.distance(scale.position(distance)), distance, 1e-9);
    EXPECT_FALSE(scale.ticks(0.1).empty());
  }
}

}  // namespace
}  // namespace joinscope
