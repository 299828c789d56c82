// Graphs small enough to work out on paper. All points lie on a line, and the query is at 0 unless
// stated, so a point's coordinate is its distance.
#include <gmock/gmock.h>

#include "core/join/join.hpp"
#include "core/join/model/ood.hpp"
#include "core/join/model/query_tree.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

VectorSetPtr on_a_line(const std::vector<float>& places) {
  std::vector<std::vector<float>> rows;
  rows.reserve(places.size());
  for (const float place : places) rows.push_back({place});
  return test::set_of(rows);
}

/// The entry is node 0. Lists past the data's belong to the queries, and make the graph a merged
/// one.
JoinInputs drawn(const std::vector<float>& data, const EdgeLists& edges,
                 const std::vector<float>& queries = {0}) {
  JoinInputs inputs{make_workload(on_a_line(queries), on_a_line(data))};
  std::vector sets{inputs.workload.data};
  if (edges.size() > data.size()) sets.push_back(inputs.workload.queries);
  inputs.index = test::index_of(sets, edges, 0);
  return inputs;
}

std::vector<NodeId> nodes_of(const Trace& trace, EventKind kind) {
  std::vector<NodeId> nodes;
  for (const TraceEvent& event : trace.events) {
    if (event.kind == kind) nodes.push_back(event.node);
  }
  return nodes;
}

constexpr Walk kMerged{.merged = true, .sharing = Sharing::kSelf};

TEST(Greedy, StopsAtTheFirstPointInRange) {
  const Trace trace = trace_query(drawn({9, 5, 1, 1.5, 7}, {{1, 4}, {2}, {3}, {}, {}}), {}, 2.0, 0);
  EXPECT_EQ(trace.work, (QueryWork{4, 1, StopRule::kInRange, false}));
  EXPECT_THAT(nodes_of(trace, EventKind::kPop), ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(trace.matches, ElementsAre(Match{2, 1}, Match{3, 1.5}));
}

TEST(Greedy, GivesUpAfterStepsWithoutProgress) {
  // The way to the match leads uphill for three steps.
  const JoinInputs inputs = drawn({5, 6, 7, 8, 1}, {{1}, {2}, {3}, {4}, {}});
  const Trace impatient = trace_query(inputs, Walk{.convergence = 3}, 2.0, 0);
  EXPECT_EQ(impatient.work.stop, StopRule::kConverged);
  EXPECT_THAT(nodes_of(impatient, EventKind::kPop), ElementsAre(0, 1, 2));
  EXPECT_THAT(impatient.matches, IsEmpty());
  EXPECT_THAT(trace_query(inputs, Walk{.convergence = 4}, 2.0, 0).matches,
              ElementsAre(Match{4, 1}));
}

TEST(Greedy, OnTheMergedIndexStopsAfterTheQuerysOwnNeighbours) {
  const JoinInputs inputs = drawn({9, 3, 1}, {{1}, {2}, {}, {1}});
  const Trace probed = trace_query(inputs, kMerged, 2.0, 0);
  EXPECT_EQ(probed.work, (QueryWork{2, 0, StopRule::kNeighbourhoodProbed, false}));
  EXPECT_THAT(nodes_of(probed, EventKind::kSeed), ElementsAre(3, 0));
  EXPECT_THAT(probed.matches, IsEmpty());
  // From the entry the third rule does not apply.
  EXPECT_THAT(trace_query(inputs, Walk{.merged = true}, 2.0, 0).matches, ElementsAre(Match{2, 1}));
}

TEST(Greedy, AFullQueueDropsItsFarthest) {
  const JoinInputs inputs = drawn({9, 6, 5, 1}, {{1, 2}, {3}, {}, {}});
  const Trace narrow = trace_query(inputs, Walk{.greedy_beam = 1}, 2.0, 0);
  EXPECT_THAT(nodes_of(narrow, EventKind::kEvict), ElementsAre(1));
  EXPECT_EQ(narrow.work.stop, StopRule::kQueueEmpty);
  EXPECT_THAT(narrow.matches, IsEmpty());
  EXPECT_THAT(trace_query(inputs, Walk{.greedy_beam = 2}, 2.0, 0).matches,
              ElementsAre(Match{3, 1}));
}

TEST(Greedy, DescendsUpperLayersFirst) {
  JoinInputs inputs = drawn({9, 8, 3, 1}, {{1}, {2}, {3}, {}});
  Index index = *inputs.index;
  index.graph.layers.push_back({{0, 2}, Adjacency(EdgeLists{{2}, {0}})});
  inputs.index = std::make_shared<const Index>(index);
  const Trace trace = trace_query(inputs, {}, 2.0, 0);
  EXPECT_THAT(nodes_of(trace, EventKind::kDistance), ElementsAre(0, 2, 3));
  EXPECT_EQ(trace.work.greedy, 3);
}

/// The data is a chain from 9 down to 1 and 1.5. Query 1, at 0.25, is the child of query 0.
Trace child_trace(Sharing sharing, double threshold) {
  JoinInputs inputs = drawn({9, 6, 3, 1.5, 1}, {{1}, {2}, {3}, {4}, {3}}, {0, 0.25});
  inputs.tree = std::make_shared<const QueryTree>(make_query_tree(inputs.workload, {kNoRow, 0}));
  return trace_query(inputs, Walk{.sharing = sharing}, threshold, 1);
}

TEST(WorkSharing, HardPassesOnAllMatchesAndSoftTheNearest) {
  EXPECT_THAT(nodes_of(child_trace(Sharing::kHard, 2), EventKind::kSeed), ElementsAre(0, 3, 4));
  EXPECT_THAT(nodes_of(child_trace(Sharing::kSoft, 2), EventKind::kSeed), ElementsAre(0, 4));
  EXPECT_THAT(nodes_of(child_trace(Sharing::kSoft, 2), EventKind::kCache), ElementsAre(4));
}

TEST(WorkSharing, OnlySoftHelpsWhenTheParentFoundNothing) {
  const Trace hard = child_trace(Sharing::kHard, 0.9);
  const Trace soft = child_trace(Sharing::kSoft, 0.9);
  EXPECT_EQ(hard.work.greedy, 5);
  EXPECT_EQ(soft.work.greedy, 2);
  EXPECT_THAT(soft.matches, ElementsAre(Match{4, 0.75}));
  EXPECT_EQ(hard.matches, soft.matches);
}

TEST(Expansion, HybridSearchCrossesAWallThatStopsBfs) {
  const JoinInputs inputs = drawn({1, 3, 4, -1}, {{1}, {2}, {3}, {}});
  EXPECT_THAT(trace_query(inputs, {}, 2.0, 0).matches, ElementsAre(Match{0, 1}));
  const Walk hybrid{.hybrid = Hybrid::kForce, .hybrid_beam = 2};
  EXPECT_THAT(trace_query(inputs, hybrid, 2.0, 0).matches, ElementsAre(Match{0, 1}, Match{3, 1}));
  // A beam of one keeps the point at 3, though expanded, and so turns away the one at 4.
  const Trace narrow =
      trace_query(inputs, Walk{.hybrid = Hybrid::kForce, .hybrid_beam = 1}, 2.0, 0);
  EXPECT_THAT(nodes_of(narrow, EventKind::kEvict), ElementsAre(2));
  EXPECT_EQ(narrow.events.back().rule, StopRule::kBeamExhausted);
  EXPECT_EQ(trace_query(inputs, Walk{.margin = 1.9}, 2.0, 0).matches.size(), 1);
  EXPECT_EQ(trace_query(inputs, Walk{.margin = 2.1}, 2.0, 0).matches.size(), 2);
}

TEST(Expansion, OnlyBridgingLeadsThroughQueryNodes) {
  // Query 0's one neighbour is query 1, whose neighbour is the match.
  const JoinInputs inputs = drawn({9, 1}, {{}, {}, {3}, {1}}, {0, 0.5});
  Method config = kMerged;
  config.walk().hybrid = Hybrid::kForce;
  EXPECT_THAT(trace_query(inputs, config, 2.0, 0).matches, IsEmpty());
  config.walk().bridge = true;
  EXPECT_THAT(trace_query(inputs, config, 2.0, 0).matches, ElementsAre(Match{1, 1}));
  config.walk().hybrid = Hybrid::kOff;
  EXPECT_THAT(trace_query(inputs, config, 2.0, 0).matches, ElementsAre(Match{1, 1}));
}

TEST(Ood, TheScoreIsARatioOfMeanSquaresOverDataEdges) {
  // Query 0: d1 = (9 + 16) / 2; the edge 3-4, and the edges 4-3 and 4-6, give d2 = (1 + 2.5) / 2.
  JoinInputs inputs = drawn({3, 4, 6}, {{1, 3}, {0, 2}, {1}, {0, 1, 4}, {3}}, {0, -1});
  const OodScores scores = score_queries(inputs.workload, *inputs.index);
  EXPECT_DOUBLE_EQ(scores[0].value(), 12.5 / 1.75);
  EXPECT_FALSE(scores[1].has_data_neighbour());
  EXPECT_DOUBLE_EQ(ood_ratio(inputs.workload, scores, 8), 0.5);

  inputs.ood = std::make_shared<const OodScores>(scores);
  Method config = find_preset("mi-adapt").config;
  EXPECT_TRUE(trace_query(inputs, config, 2.0, 0).work.hybrid);
  config.walk().ood_cutoff = 8;
  EXPECT_FALSE(trace_query(inputs, config, 2.0, 0).work.hybrid);
}

TEST(QueryOrder, IsTheMinimumSpanningTreeWithEdgesFromTheEntry) {
  // The entry is at 0. Query 3 is nearer to it than to any query, and 4 has no edges at all.
  const JoinInputs inputs = drawn({0}, {{}}, {3, 2, 5, -4, 6});
  const auto queries = test::index_of({inputs.workload.queries}, {{1, 2}, {2, 3}, {0}, {1}, {}}, 0);
  const QueryTree tree = order_queries(inputs.workload, *queries, *inputs.index);
  EXPECT_THAT(tree.parent, ElementsAre(1, kNoRow, 0, kNoRow, kNoRow));
  EXPECT_THAT(tree.order, ElementsAre(1, 0, 2, 3, 4));
}

}  // namespace
}  // namespace joinscope
