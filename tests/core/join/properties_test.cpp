#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "core/api/project.hpp"
#include "core/join/join.hpp"
#include "core/support/parallel.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

/// Every combination of the switches, the refused ones included. Small beams make evictions happen.
std::vector<Method> all_combinations() {
  std::vector<Method> configs{Exact{}};
  for (const int bits : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13}) {
    for (const Sharing sharing : {Sharing::kNone, Sharing::kHard, Sharing::kSoft, Sharing::kSelf}) {
      for (const Hybrid hybrid : {Hybrid::kOff, Hybrid::kForce, Hybrid::kAdaptive}) {
        configs.push_back(Walk{.merged = (bits & 1) != 0,
                               .nnmap = (bits & 2) != 0,
                               .sharing = sharing,
                               .hybrid = hybrid,
                               .bridge = (bits & 4) != 0,
                               .greedy_beam = 12,
                               .hybrid_beam = 6,
                               .margin = (bits & 8) != 0 ? 1.1 : 1});
      }
    }
  }
  return configs;
}

struct Setting {
  const char* name;
  IndexKind kind;
  Metric metric;
  bool self_join;
  float shift;
};

class AnySwitches : public testing::TestWithParam<Setting> {
 protected:
  template <class Check>
  void for_each_config(Check check) {
    for (const Method& config : all_combinations()) {
      SCOPED_TRACE(describe(config));
      if (refusal(config)) {
        EXPECT_THROW(project_.prepare(config), UsageError);
      } else {
        check(project_.prepare(config), config);
      }
    }
  }

  test::Rig project_{
      make_workload(GetParam().self_join ? nullptr : test::clustered(100, 10, 1, GetParam().shift),
                    test::clustered(400, 10, 2), GetParam().metric),
      {.kind = GetParam().kind}};
  double threshold_ = test::threshold_for(project_.workload(), 5);
};

TEST_P(AnySwitches, ReportNoFalsePairAndTheSameAtAnyThreadCount) {
  const test::PairList truth = test::brute_force(project_.workload(), threshold_);
  for_each_config([&](const JoinInputs& inputs, const Method& config) {
    const ThreadLimit one(1);
    const JoinResult serial = run_join(inputs, config, threshold_);
    const test::PairList found = test::pairs_of(serial.pairs);
    EXPECT_TRUE(std::ranges::is_sorted(found));
    EXPECT_TRUE(std::ranges::includes(truth, found));
    EXPECT_GT(found.size(), truth.size() / 4);
    const ThreadLimit two(2);
    const JoinResult parallel = run_join(inputs, config, threshold_);
    EXPECT_TRUE(parallel.pairs == serial.pairs && parallel.work == serial.work);
  });
}

TEST_P(AnySwitches, TracesTellWhatTheTimedRunDid) {
  for_each_config([&](const JoinInputs& inputs, const Method& config) {
    const JoinResult whole = run_join(inputs.each_way(), config, threshold_);
    for (RowId query = 0; query < 100; query += 11) {
      const Trace trace = trace_query(inputs, config, threshold_, query);
      std::vector<Match> matches;
      std::set<NodeId> measured;
      for (const TraceEvent& event : trace.events) {
        if (event.kind == EventKind::kMatch)
          matches.push_back({trace.roles.data_row(event.node), event.distance});
        if (event.kind == EventKind::kDistance) {
          EXPECT_TRUE(measured.insert(event.node).second);
        }
      }
      std::ranges::sort(matches, {}, &Match::row);
      EXPECT_TRUE(std::ranges::equal(matches, whole.pairs.of(query))) << query;
      EXPECT_EQ(trace.work, whole.work[query]) << query;
      EXPECT_EQ(measured.size(), whole.work[query].distances()) << query;
    }
  });
}

TEST_P(AnySwitches, StreamingInSmallRunsGivesTheSamePairs) {
  for (const Preset& method : presets()) {
    const JoinInputs inputs = project_.prepare(method.config, threshold_);
    test::PairList streamed;
    const auto sink = [&](const PairTable& run) {
      EXPECT_LE(run.size(), 100);
      std::ranges::copy(test::pairs_of(run), std::back_inserter(streamed));
    };
    const JoinStats stats = stream_join(inputs, method.config, threshold_, sink, {}, 100);
    const JoinResult whole = run_join(inputs, method.config, threshold_);
    EXPECT_EQ(streamed, test::pairs_of(whole.pairs)) << method.name;
    EXPECT_EQ(stats.distances, whole.stats.distances) << method.name;
  }
}

TEST_P(AnySwitches, ACancelledJoinStops) {
  std::stop_source stop;
  stop.request_stop();
  for (const Preset& method : presets()) {
    const JoinInputs inputs = project_.prepare(method.config, threshold_);
    EXPECT_THROW(run_join(inputs, method.config, threshold_, {}, Progress(stop.get_token())),
                 Cancelled);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Joins, AnySwitches,
    testing::Values(Setting{"Nsg", IndexKind::kNsg, Metric::kL2, false, 0},
                    Setting{"HnswCosine", IndexKind::kHnsw, Metric::kCosine, false, 0},
                    Setting{"OutOfDistribution", IndexKind::kNsg, Metric::kL2, false, 1},
                    Setting{"SelfJoin", IndexKind::kNsg, Metric::kL2, true, 0}),
    [](const auto& setting) { return setting.param.name; });

TEST(Methods, EachPresetIsNamedByItsOwnFlags) {
  for (const Preset& method : presets()) {
    EXPECT_EQ(refusal(method.config), std::nullopt);
    EXPECT_EQ(describe(method.config), method.name);
  }
  EXPECT_TRUE(find_preset("nlj").config.exact());
  EXPECT_EQ(describe(Walk{.merged = true, .hybrid = Hybrid::kForce, .bridge = true}),
            "mi-hybrid --work-sharing none --bridge");
}

}  // namespace
}  // namespace joinscope
