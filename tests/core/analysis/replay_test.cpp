#include "core/api/replay.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "core/api/project.hpp"
#include "core/api/samples.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

class ReplayTest : public testing::Test {
 protected:
  /// Calls `check` for some queries of every preset, and of settings with small queues.
  void for_each_replay(const std::function<void(const Replay&)>& check) {
    std::vector<Method> configs{
        Walk{.hybrid = Hybrid::kForce, .bridge = true, .greedy_beam = 3, .hybrid_beam = 4},
        Walk{.merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kForce, .bridge = true},
        Walk{.merged = true, .sharing = Sharing::kSelf, .margin = 1.05}};
    for (const Preset& method : presets()) {
      if (!method.config.probes()) configs.push_back(method.config);
    }
    for (const Method& config : configs) {
      SCOPED_TRACE(describe(config));
      for (RowId query = 0; query < 40; query += 8) {
        check(Replay(trace_query(project_.prepare(config), config, threshold_, query)));
      }
    }
  }

  RawSets sets_ = generate({.queries = 40, .data = 150, .clusters = 2, .gap = 1});
  test::Rig project_{make_workload(sets_.queries, sets_.data)};
  double threshold_ = test::threshold_for(project_.workload(), 8);
};

TEST_F(ReplayTest, TheLastStateHasTheRunsMatchesAndWork) {
  for_each_replay([](const Replay& replay) {
    const Trace& trace = replay.trace();
    const ReplayState state = replay.at(SIZE_MAX);
    EXPECT_EQ(state.distances, trace.work.distances());
    EXPECT_EQ(state.matches, trace.matches.size());
    EXPECT_EQ(std::ranges::count_if(state.nodes, &ReplayNode::match), trace.matches.size());
    EXPECT_THAT(state.queue, testing::IsEmpty());
    if (trace.matches.empty()) return;
    EXPECT_FLOAT_EQ(state.nodes.at(state.best.value()).distance,
                    std::ranges::min(trace.matches, {}, &Match::distance).distance);
  });
}

TEST_F(ReplayTest, TheFrontOfTheQueueIsWhatTheEngineTakesNext) {
  int pops = 0;
  for_each_replay([&](const Replay& replay) {
    const auto& events = replay.trace().events;
    for (std::size_t step = 1; step < events.size(); ++step) {
      if (events[step].kind != EventKind::kPop) continue;
      const ReplayState before = replay.at(step - 1);
      ASSERT_FALSE(before.queue.empty());
      ASSERT_EQ(before.nodes[before.queue.front()].node, events[step].node) << "at step " << step;
      ++pops;
    }
  });
  EXPECT_GT(pops, 1000);
}

TEST_F(ReplayTest, SteppingBackGivesTheStateOfSteppingForward) {
  const Method config = find_preset("sws-hybrid").config;
  const Replay replay(trace_query(project_.prepare(config), config, threshold_, 3));
  std::vector<ReplayState> forward(replay.trace().events.size());
  for (std::size_t step = 0; step < forward.size(); ++step) forward[step] = replay.at(step);
  for (std::size_t step = forward.size(); step-- > 0;) ASSERT_EQ(replay.at(step), forward[step]);
  EXPECT_NE(forward.front(), forward.back());
}

TEST_F(ReplayTest, TheShowcaseQueryHasMatchesAndAMiss) {
  const Method config = find_preset("mi").config;
  const JoinInputs inputs = project_.prepare(config);
  const RowId query = showcase_query(project_.project, project_.spec.with(config).at(threshold_));
  const std::size_t found = trace_query(inputs, config, threshold_, query).matches.size();
  EXPECT_GT(found, 0);
  EXPECT_GT(exact_matches(inputs.workload, threshold_, query).size(), found);
}

}  // namespace
}  // namespace joinscope
