#include "core/analysis/explain/misses.hpp"

#include <gmock/gmock.h>

#include "core/api/document.hpp"
#include "core/api/explain.hpp"
#include "core/join/exact/exact.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Points on a line, with query 0 at the origin, a threshold of 1, and node 0 as the entry.
class WhyMissed : public testing::Test {
 protected:
  static VectorSetPtr on_line(const std::vector<float>& places) {
    std::vector<std::vector<float>> rows;
    rows.reserve(places.size());
    for (const float x : places) rows.push_back({x, 0});
    return test::set_of(rows);
  }

  /// As a project file would bring a graph of ours.
  void open_with(const Workload& workload, IndexPtr index) {
    rig.emplace(workload);
    Catalog catalog = rig->catalog();
    catalog.indexes = {std::move(index)};
    rig->project = Project(catalog);
  }

  void separate(const std::vector<float>& data, const EdgeLists& edges) {
    const Workload workload = make_workload(on_line({0}), on_line(data));
    open_with(workload, test::index_of({workload.data}, edges, 0));
  }

  /// The queries' nodes follow the data's.
  void merged(const std::vector<float>& data, const std::vector<float>& queries,
              const EdgeLists& edges) {
    const Workload workload = make_workload(on_line(queries), on_line(data));
    open_with(workload, test::index_of({workload.data, workload.queries}, edges, 0));
  }

  /// Expects one miss, and checks its fix by a whole join.
  void explain(const Method& config) {
    const JoinInputs inputs = rig->prepare(config);
    trace = trace_query(inputs, config, 1.0, 0);
    const auto misses = explain_misses(inputs, trace, exact_matches(inputs.workload, 1.0, 0));
    ASSERT_EQ(misses.size(), 1);
    miss = misses.front();
    fix = find_fixes(rig->project, rig->spec.with(config).at(1.0), 0, {&miss.row, 1}).front();
    const JoinResult fixed = run_join(rig->prepare(fix.config), fix.config, 1.0);
    EXPECT_EQ(fixed.pairs.of(0).size(), trace.matches.size() + 1);
    EXPECT_EQ(fixed.work[0].distances(), fix.distances);
  }

  [[nodiscard]] std::vector<NodeId> path() const {
    std::vector<NodeId> nodes(miss.path.size());
    std::ranges::transform(miss.path, nodes.begin(), &PathNode::node);
    return nodes;
  }
  [[nodiscard]] const TraceEvent& lost() const { return trace.events.at(miss.lost_at); }

  std::optional<test::Rig> rig;
  Trace trace;
  Miss miss;
  Fix fix;
};

TEST_F(WhyMissed, AnUnreachableRowNeedsAnotherIndex) {
  separate({5, 0.5F}, {{}, {0}});
  explain({});
  EXPECT_EQ(miss.cause, Cause::kUnreachable);
  EXPECT_TRUE(miss.path.empty());
  EXPECT_TRUE(fix.config.merged());
}

TEST_F(WhyMissed, OnlyTheExactJoinMendsAnImportedGraph) {
  const auto graph = std::make_shared<const Graph>(Graph{Adjacency(EdgeLists{{}, {0}})});
  rig.emplace(open_loaded({.no_cache = true}, {{on_line({5, 0.5F}), graph}, {on_line({0})}}));
  explain({});
  EXPECT_THAT(to_flags(fix.config), ElementsAre("--method", "exact"));
}

TEST_F(WhyMissed, TheGreedySearchGivesUpOnADetour) {
  separate({2, 3, 4, 5, 6, 0.5F}, {{1}, {2}, {3}, {4}, {5}, {}});
  explain(Walk{.convergence = 2});
  EXPECT_EQ(miss.cause, Cause::kGreedyGaveUp);
  EXPECT_EQ(miss.rule, StopRule::kConverged);
  EXPECT_EQ(miss.closest, 2);
  EXPECT_THAT(miss.sentence, HasSubstr("after 2 steps"));
  EXPECT_EQ(lost().kind, EventKind::kStop);
  EXPECT_EQ(path().back(), 5);
  EXPECT_FALSE(rig->has_index(IndexRole::kMerged)) << "the fix needs no other index";
}

TEST_F(WhyMissed, TheMergedIndexLooksNoFurtherThanTheQuerysNeighbours) {
  merged({5, 1.5F, 0.5F}, {0}, {{3}, {2}, {}, {1}});
  explain(find_preset("mi").config);
  EXPECT_EQ(miss.cause, Cause::kGreedyGaveUp);
  EXPECT_EQ(miss.rule, StopRule::kNeighbourhoodProbed);
  EXPECT_THAT(path(), ElementsAre(3, 1, 2));
}

TEST_F(WhyMissed, AQueryAmongQueriesHasNoDataNeighbour) {
  merged({5, 0.5F}, {0, 0.1F}, {{2}, {}, {3}, {1}});
  explain(find_preset("mi-adapt").config);
  EXPECT_EQ(miss.cause, Cause::kNoDataNeighbour);
  EXPECT_THAT(path(), ElementsAre(2, 3, 1));
}

TEST_F(WhyMissed, TheWallIsTheThinnestAndThenTheLowest) {
  // Three ways to row 1: over two points, over one at 3, and over one at 1.5.
  separate({0.2F, 0.8F, 1.1F, 1.2F, 3, 1.5F}, {{2, 4, 5}, {}, {3}, {1}, {1}, {1}});
  explain({});
  EXPECT_EQ(miss.cause, Cause::kOutOfRangeWall);
  EXPECT_THAT(path(), ElementsAre(0, 5, 1));
  EXPECT_EQ(miss.wall_points, 1);
  EXPECT_EQ(miss.wall_distance, 1.5F);
  EXPECT_THAT(miss.sentence, HasSubstr("1 out-of-range point at 1.5, 50% past"));
  EXPECT_EQ(lost().kind, EventKind::kDistance);
  EXPECT_EQ(lost().node, 5);
}

TEST_F(WhyMissed, TheFixLeavesCostlyDetoursAlone) {
  // A low wall before row 2, and behind a higher one many points that are no use.
  separate({0.2F, 1.04F, 0.8F, 1.4F, 7, 8, 9}, {{1, 3}, {2}, {}, {4, 5, 6}, {}, {}, {}});
  explain({});
  EXPECT_THAT(to_flags(fix.config), ElementsAre("--method", "inlj", "--margin", "1.05"));
  EXPECT_EQ(fix.advice, "Set the margin to 1.05");
}

TEST_F(WhyMissed, HybridSearchStopsAtQueryNodes) {
  merged({5, 0.2F, 0.8F}, {0, 3}, {{3}, {4}, {}, {1}, {2}});
  explain(find_preset("mi-hybrid").config);
  EXPECT_EQ(miss.cause, Cause::kBehindQueryNodes);
  EXPECT_EQ(miss.query_nodes, 1);
  EXPECT_EQ(lost().kind, EventKind::kSkip);
  EXPECT_EQ(fix.advice, "Turn on bridging");
}

TEST_F(WhyMissed, AFullGreedyQueueDropsTheWayThere) {
  separate({3, 2, 2.5F, 0.5F}, {{1, 2}, {}, {3}, {}});
  explain(Walk{.greedy_beam = 1});
  EXPECT_EQ(miss.cause, Cause::kDroppedFromQueue);
  EXPECT_THAT(miss.sentence, HasSubstr("greedy queue"));
  EXPECT_EQ(lost().kind, EventKind::kEvict);
  EXPECT_EQ(lost().node, 2);
}

TEST_F(WhyMissed, AFullHybridBeamDropsTheWayThere) {
  separate({0.2F, 1.2F, 2.5F, 0.5F}, {{1, 2}, {}, {3}, {}});
  explain(Walk{.hybrid = Hybrid::kForce, .hybrid_beam = 1});
  EXPECT_EQ(miss.cause, Cause::kDroppedFromQueue);
  EXPECT_THAT(miss.sentence, HasSubstr("hybrid beam"));
  EXPECT_GT(fix.config.as_walk().hybrid_beam, 1);
}

TEST_F(WhyMissed, AWrongMapEndsTheQueryAtOnce) {
  separate({2, 0.5F}, {{1}, {0}});
  Catalog catalog = rig->catalog();
  catalog.put_map(rig->spec.sides, std::make_shared<StoredNnMap>(
                                       StoredNnMap{{}, {.entries = {{0, 2}}, .ood = {{1, 1}}}}));
  rig->project = Project(catalog);
  explain(find_preset("nnmap").config);
  EXPECT_EQ(miss.cause, Cause::kMapSaidNone);
  EXPECT_THAT(path(), ElementsAre(0, 1));
  EXPECT_FALSE(fix.config.nnmap());
  EXPECT_FALSE(fix.config.merged());
}

/// Returns how many pairs `config` missed.
std::size_t expect_all_explained(const test::Rig& project, const Method& config, double threshold,
                                 const PairTable& truth) {
  const JoinInputs inputs = project.prepare(config);
  const PairTable found = run_join(inputs, config, threshold).pairs;
  std::size_t explained = 0;
  for (const CauseCount& count : count_causes(inputs, config, threshold, found, truth)) {
    explained += count.pairs;
    if (count.queries.empty()) continue;
    const RowId query = count.queries.front();
    const Trace trace = trace_query(inputs, config, threshold, query);
    const std::vector<Miss> misses = explain_misses(inputs, trace, truth.of(query));
    const auto miss = std::ranges::find(misses, count.cause, &Miss::cause);
    for (std::size_t i = 1; i < miss->path.size(); ++i) {
      EXPECT_THAT(inputs.index->graph.edges[miss->path[i - 1].node],
                  testing::Contains(miss->path[i].node));
    }
    const Fix fix =
        find_fixes(project.project, project.spec.with(config).at(threshold), query, {&miss->row, 1})
            .front();
    EXPECT_FALSE(fix.config.exact());
    const JoinResult fixed = run_join(project.prepare(fix.config), fix.config, threshold);
    EXPECT_EQ(std::ranges::count(fixed.pairs.of(query), miss->row, &Match::row), 1);
  }
  EXPECT_EQ(explained, truth.size() - found.size());
  return explained;
}

TEST(CountCauses, AccountsForEveryMissOfEveryMethod) {
  const VectorSetPtr data = test::clustered(600, 24, 1);
  for (const VectorSetPtr& queries : {test::clustered(120, 24, 2, 0.5F), VectorSetPtr()}) {
    for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
      test::Rig project(make_workload(queries, data),
                        {.kind = kind, .max_degree = 6, .hnsw_links = 4});
      const double threshold = test::threshold_for(project.workload(), 3);
      const PairTable truth = exact_join(project.workload(), threshold).pairs;
      std::size_t missed = 0;
      for (const Preset& method : presets()) {
        // Cells have no paths.
        if (method.config.probes()) continue;
        SCOPED_TRACE(method.name);
        missed += expect_all_explained(project, method.config, threshold, truth);
      }
      EXPECT_GT(missed, 0);
    }
  }
}

}  // namespace
}  // namespace joinscope
