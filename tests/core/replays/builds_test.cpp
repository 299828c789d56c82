#include "core/api/builds.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;
using EdgeTriples = std::vector<std::tuple<std::size_t, NodeId, NodeId>>;

/// The edges of all layers, or those that touch `node`.
EdgeTriples true_edges(const Graph& graph, NodeId node = kNoNode) {
  EdgeTriples edges;
  for (NodeId from = 0; from < graph.size(); ++from) {
    for (std::size_t layer = 0; layer <= graph.layers.size(); ++layer) {
      for (const NodeId to :
           layer == 0 ? graph.edges[from] : graph.layers[layer - 1].neighbours(from)) {
        if (node == kNoNode || from == node || to == node) edges.emplace_back(layer, from, to);
      }
    }
  }
  std::ranges::sort(edges);
  return edges;
}

EdgeTriples replayed_edges(const BuildRecord& record) {
  EdgeTriples edges;
  for (const BuiltEdge& edge : edges_at(record)) edges.emplace_back(edge.layer, edge.from, edge.to);
  std::ranges::sort(edges);
  return edges;
}

/// Far-apart clusters, in which some rows repeat.
VectorSetPtr clusters_with_copies() {
  Random random(3);
  std::vector<std::vector<float>> rows;
  for (int cluster = 0; cluster < 5; ++cluster) {
    std::vector<float> centre(8);
    for (float& value : centre) value = static_cast<float>(100 * random.normal());
    for (int i = 0; i < 60; ++i) {
      for (float& value : rows.emplace_back(centre)) value += static_cast<float>(random.normal());
    }
  }
  for (const std::size_t row : {7, 7, 130}) rows.push_back(std::vector(rows[row]));
  return set_of(rows);
}

/// So tight that lists overflow and nodes are cut off.
IndexOptions tight_options(IndexKind kind) {
  return {.kind = kind,
          .knn = 12,
          .max_degree = 4,
          .build_beam = 8,
          .candidates = 20,
          .hnsw_links = 2,
          .hnsw_beam = 10};
}

BuildRecord recorded(const Rig& rig, BuildWatch watch, IndexRole role = IndexRole::kData) {
  return record_build(rig.workload(), rig.index(role), watch);
}

TEST(BuildReplay, EndsWithTheEdgesOfTheGraphThatWasBuilt) {
  std::map<std::string_view, int> reasons;
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw, IndexKind::kLearned}) {
    for (const IndexOptions& options : {IndexOptions{.kind = kind}, tight_options(kind)}) {
      const Rig rig(make_workload(clustered(40, 8, 2, 1), clusters_with_copies()), options);
      for (const IndexRole role : {IndexRole::kData, IndexRole::kMerged}) {
        SCOPED_TRACE(build_settings(options) + (role == IndexRole::kData ? "" : " merged"));
        const Graph& graph = graph_of(*rig.index(role));
        const BuildRecord whole = recorded(rig, {.whole = true}, role);
        EXPECT_EQ(whole.fidelity, Fidelity::kExact);
        EXPECT_EQ(replayed_edges(whole), true_edges(graph));
        for (const BuildStep& step : whole.steps) ++reasons[name_of(step.reason)];
        for (const NodeId node : {7U, 301U})
          EXPECT_EQ(replayed_edges(recorded(rig, {node}, role)), true_edges(graph, node));
      }
    }
  }
  for (const char* reason : {"unblocked", "few_candidates", "blocked", "full", "reverse", "route",
                             "unreached", "copy", "island", "added"})
    EXPECT_GT(reasons[reason], 0) << reason << " was not put to the test";
}

TEST(BuildReplay, JudgesEachCandidateOnceAndItsBlockerLiesInTheLune) {
  const VectorSetPtr data = clustered(400, 6, 1);
  const auto apart = [&](NodeId a, NodeId b) {
    return exact_distance(Metric::kL2, *data, a, *data, b);
  };
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    const Rig rig(make_workload(data, data),
                  {.kind = kind, .candidates = 60, .hnsw_links = 6, .hnsw_beam = 30});
    std::size_t blocked = 0;
    for (const NodeId node : {0U, 11U, 222U, 399U}) {
      std::map<std::pair<int, NodeId>, std::vector<BuildAct>> acts;
      for (const BuildStep& step : recorded(rig, {node}).steps) {
        if (step.node != node || stage_of(step) > BuildStage::kPruning ||
            step.act == BuildAct::kDescend)
          continue;
        acts[{step.layer, step.other}].push_back(step.act);
        EXPECT_NEAR(step.distance, apart(node, step.other), 1e-4);
        if (step.act == BuildAct::kCandidate && step.via != kNoNode && step.via != node) {
          EXPECT_TRUE(acts.contains({step.layer, step.via})) << "it came from nowhere";
        }
        if (!step.is_blocked()) continue;
        ++blocked;
        EXPECT_EQ((acts[{step.layer, step.via}].back()), BuildAct::kKeep);
        EXPECT_LT(apart(step.via, step.other), apart(node, step.other));
        EXPECT_LE(apart(node, step.via), apart(node, step.other));
      }
      for (const auto& [edge, list] : acts) {
        EXPECT_THAT(list, testing::ElementsAre(BuildAct::kCandidate,
                                               testing::AnyOf(BuildAct::kKeep, BuildAct::kPrune)));
      }
    }
    EXPECT_GT(blocked, 20);
  }
}

TEST(BuildReplay, HasTheSameStepsAtAnyThreadCount) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    const Rig rig(make_workload(clustered(9, 4, 2), clustered(500, 4, 1)), tight_options(kind));
    set_thread_count(1);
    const BuildRecord alone = recorded(rig, {5, true});
    set_thread_count(3);
    EXPECT_EQ(recorded(rig, {5, true}).steps, alone.steps);
    set_thread_count(0);
  }
}

TEST(BuildReplay, SaysWhyThereIsNoEdge) {
  const VectorSetPtr line = set_of({{0, 0}, {1, 0}, {2.5F, 0}, {0, 3}, {1, 0}});
  const BuildRecord record = recorded(Rig(make_workload(line, line)), {0});
  const EdgeAnswer pruned = explain_edge(record, 2);
  EXPECT_FALSE(pruned.exists);
  EXPECT_EQ(pruned.blocker, 1);
  EXPECT_EQ(pruned.sentence,
            "Row 0 has no edge to row 2. It was pruned: row 1 lies in the lune. Row 0 has an edge "
            "to it, and it is nearer to row 2 (1.5) than row 0 is (2.5).");
  EXPECT_TRUE(explain_edge(record, 3).exists);
  EXPECT_EQ(explain_edge(record, 4).cause, "copy");
  EXPECT_EQ(explain_edge(record, 0).cause, "same_node");

  const VectorSetPtr many = clustered(400, 6, 1);
  const Rig rig(make_workload(many, many), tight_options(IndexKind::kNsg));
  const BuildRecord narrow = recorded(rig, {3});
  std::map<std::string_view, int> causes;
  for (NodeId target = 0; target < many->rows(); ++target) {
    const EdgeAnswer answer = explain_edge(narrow, target);
    EXPECT_THAT(answer.sentence, testing::Not(HasSubstr("fresh build")));
    ++causes[answer.cause];
  }
  EXPECT_GT(causes["not_met"], 0);
  EXPECT_GT(causes["too_far"], 0);
}

TEST(BuildReplay, AQueryFarFromTheDataSpendsItsEdgesOnQueries) {
  const Rig rig(make_workload(clustered(150, 16, 2, 8), clustered(300, 16, 1)));
  const NodeRoles roles = roles_in(rig.workload(), *rig.index(IndexRole::kMerged));
  const BuildRecord record = recorded(rig, {roles.query_node(4)}, IndexRole::kMerged);
  const BuildTally count = tally(record);
  EXPECT_GT(2 * count.edges_to_queries, count.edges);
  EXPECT_GT(count.data_blocked_by_queries, 0);
  EXPECT_THAT(summarise(record), HasSubstr("to other queries"));

  const auto layout = layout_around(record);
  const std::map<NodeId, Point2> at(layout.begin(), layout.end());
  const auto drawn = [&](NodeId a, NodeId b) {
    return std::hypot(at.at(a).x - at.at(b).x, at.at(a).y - at.at(b).y);
  };
  for (const BuildStep& step : record.steps) {
    EXPECT_NEAR(drawn(step.node, step.other), step.distance, 1e-2);
    if (step.act == BuildAct::kPrune && step.is_blocked()) {
      EXPECT_NEAR(drawn(step.via, step.other), step.via_distance, 1e-2);
    }
  }
}

TEST(BuildReplay, OwnsUpToAGraphThatItDidNotBuild) {
  const VectorSetPtr line = set_of({{0, 0}, {1, 0}, {2, 0}});
  const Workload workload = make_workload(line, line);
  const Graph chain{Adjacency(EdgeLists{{1}, {2}, {0}})};
  const BuildRecord imported = record_build(workload, imported_index(workload.data, chain), {0});
  EXPECT_THAT(imported.steps, testing::IsEmpty());
  EXPECT_THAT(
      explain_edge(imported, 2).sentence,
      testing::AllOf(HasSubstr("build is not known"), HasSubstr("row 1 lies in their lune")));

  const auto changed = std::make_shared<const Index>(Index{Space({workload.data}), chain});
  EXPECT_EQ(record_build(workload, changed, {0}).fidelity, Fidelity::kSameAtNode);
  const BuildRecord other = record_build(workload, changed, {2});
  EXPECT_EQ(other.fidelity, Fidelity::kDiffers);
  EXPECT_THAT(explain_edge(other, 0).sentence, HasSubstr("A fresh build decides otherwise"));
}

}  // namespace
}  // namespace joinscope::test
