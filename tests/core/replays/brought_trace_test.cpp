#include "core/api/brought_trace.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/api/files.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

class BroughtTrace : public testing::Test {
 protected:
  [[nodiscard]] QueryRunPtr search(std::size_t ef, RowId query = 3) const {
    const Method walk = with_width(find_preset("inlj").config, ef);
    return run_query(rig.project, rig.spec.with(walk).at(Nearest{5}), query);
  }
  static std::vector<NodeId> nodes_of(const QueryRun& run, EventKind kind, bool base_only = false) {
    std::vector<NodeId> nodes;
    for (const TraceEvent& event : run.trace().events) {
      if (event.kind == kind && (!base_only || event.phase > Phase::kDescent))
        nodes.push_back(event.node);
    }
    return nodes;
  }
  [[nodiscard]] VisitLog log_of(const std::vector<NodeId>& nodes) const {
    return read_visit_log(folder.write("ids.txt", fmt::format("{}\n", fmt::join(nodes, "\n"))));
  }

  TempFolder folder;
  Rig rig{make_workload(clustered(20, 12, 2), clustered(600, 12, 1)),
          {.kind = IndexKind::kHnsw, .hnsw_links = 4, .hnsw_beam = 30}};
};

TEST_F(BroughtTrace, OurOwnLinesNeverPartAndNameTheirQuery) {
  const QueryRunPtr ours = search(8);
  write_trace(folder / "t.jsonl", ours->trace(), rig.workload());
  EXPECT_TRUE(looks_like_visit_log(folder / "t.jsonl"));
  const VisitLog log = read_visit_log(folder / "t.jsonl");
  EXPECT_EQ(query_of(log, rig.workload(), 0), 3);
  const BroughtRun brought = replay_log(log, *ours);
  EXPECT_EQ(brought.parting, std::nullopt);
  EXPECT_THAT(brought.doubts, testing::IsEmpty());
  EXPECT_THAT(replay_log(log, *search(8, 4)).doubts,
              testing::Contains(testing::HasSubstr("another query")));
}

TEST_F(BroughtTrace, AWiderSearchIsRebuiltFromItsIdsHoweverTheyWereLogged) {
  const QueryRunPtr ours = search(5);
  const QueryRunPtr wide = search(40);
  for (const auto& [kind, base_only] : {std::pair(EventKind::kDistance, false),
                                        {EventKind::kPop, false},
                                        {EventKind::kPop, true}}) {
    const BroughtRun brought = replay_log(log_of(nodes_of(*wide, kind, base_only)), *ours);
    EXPECT_EQ(brought.of_expansions, kind == EventKind::kPop);
    EXPECT_EQ(brought.ours, kNoNode);
    EXPECT_THAT(brought.verdict, testing::HasSubstr("ours ends"));
    EXPECT_THAT(brought.doubts, testing::IsEmpty());
    EXPECT_EQ(brought.run->trace().matches, wide->trace().matches);
    EXPECT_EQ(brought.run->missed, wide->missed);
  }
}

TEST_F(BroughtTrace, PartsAtTheFirstVisitThatDiffers) {
  for (const QueryRunPtr& ours :
       {search(8),
        run_query(rig.project,
                  rig.spec.with(find_preset("inlj").config).at(threshold_for(rig.workload(), 20)),
                  3)}) {
    std::vector<NodeId> nodes = nodes_of(*ours, EventKind::kDistance);
    const NodeId skipped = nodes[2];
    std::erase(nodes, skipped);
    const BroughtRun brought = replay_log(log_of(nodes), *ours);
    ASSERT_TRUE(brought.parting);
    EXPECT_EQ(brought.agreed, 2);
    EXPECT_EQ(ours->trace().events[*brought.parting].node, skipped);
    EXPECT_EQ(brought.theirs, nodes[2]);
    EXPECT_EQ(brought.lines.front(), 3);
    const auto& events = brought.run->trace().events;
    EXPECT_EQ(brought.run->replay.at(events.size()).matches, brought.run->trace().matches.size());
  }
}

TEST_F(BroughtTrace, RowsThatNoEdgeLeadsToAreDoubted) {
  EXPECT_THAT(replay_log(log_of({1, 2, 3, 4, 5, 6}), *search(8)).doubts,
              testing::Contains(testing::HasSubstr("another index")));
}

TEST_F(BroughtTrace, AFaultIsNamedWithItsLine) {
  const QueryRunPtr ours = search(8);
  const auto fails = [&](const std::string& text, const char* message) {
    EXPECT_THAT([&] { replay_log(read_visit_log(folder.write("bad.txt", text)), *ours); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(message)));
  };
  fails("# visits\n1, 2\r\n[3 600]\n", "bad.txt: line 3: there is no data row 600");
  fails("1\n-4\n", "line 2: there is no data row -4");
  fails("1\n\n2.5\n", "line 3: ");
  fails("{\"row\": 1}\n{\"row\": 2\n", "line 2: ");
  fails("{\"event\": \"distance\"}", "line 1: it has neither");
  fails("{\"event\": \"distance\", \"set\": \"query\", \"row\": 1}", "choose a merged one");
  fails("# nothing\n", "it lists no visited row");
  EXPECT_FALSE(looks_like_visit_log(folder.write("rows.csv", "1,2\n3,4\n")));
  EXPECT_FALSE(
      looks_like_visit_log(folder.write("rows.jsonl", "{\"event\": \"a\", \"v\": [1, 2]}\n")));
}

}  // namespace
}  // namespace joinscope::test
