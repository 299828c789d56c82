#include "core/api/experiments.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/analysis/experiments/timing.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/recall.hpp"
#include "core/support/parallel.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

class Sweep : public testing::Test {
 protected:
  [[nodiscard]] RunSpec spec(const std::string& method) const {
    return {method, find_preset(method).config, threshold_};
  }
  std::vector<SweepRun> run(const std::vector<RunSpec>& specs, const TimingOptions& options) {
    std::vector<SweepRun> runs;
    run_sweep(project_.project, project_.spec, specs, options,
              [&](const SweepRun& one) { runs.push_back(one); });
    return runs;
  }

  Workload workload_ = make_workload(test::clustered(150, 16, 1), test::clustered(800, 16, 2));
  double threshold_ = test::threshold_for(workload_, 5);
  test::Rig project_{workload_};
  TimingOptions once_{.repeats = 1};
};

TEST_F(Sweep, PlansEachCombinationAndVariesTheQueueThatMatters) {
  const std::vector<RunSpec> specs =
      plan_runs({{spec("inlj"), spec("mi-adapt"), spec("exact")}, {1, 2}, {8, 64}, {3, 5}});
  ASSERT_EQ(specs.size(), 2 * (4 + 4 + 1));
  EXPECT_EQ(describe(*specs[1].config), "inlj --greedy-beam 8 --convergence 5");
  EXPECT_EQ(describe(*specs[6].config), "mi-adapt --hybrid-beam 64 --convergence 3");
  EXPECT_EQ(specs[9].question.threshold(), 2);
}

TEST_F(Sweep, ReportsTheEnginesOwnNumbers) {
  const std::vector<SweepRun> runs = run(
      plan_runs(
          {{spec("sws"), spec("mi-adapt"), spec("exact")}, {threshold_ * 0.9, threshold_}, {8}}),
      once_);
  ASSERT_EQ(runs.size(), 6);
  for (const SweepRun& one : runs) {
    const JoinResult result = run_join(project_.prepare(one.config), one.config, one.question);
    const PairTable exact = exact_join(workload_, one.question).pairs;
    EXPECT_EQ(one.pairs, result.pairs.size());
    EXPECT_EQ(one.distances, result.stats.distances);
    EXPECT_EQ(one.cache_bytes, result.stats.cache_bytes);
    EXPECT_EQ(one.exact_pairs, exact.size());
    EXPECT_EQ(one.recall.value, measure_recall(result.pairs, exact).value());
    EXPECT_EQ(one.ood_ratio.has_value(), one.config.merged());
  }
  EXPECT_GT(runs[0].build_seconds, 0);
  EXPECT_EQ(runs[3].build_seconds, 0);
}

TEST_F(Sweep, TimesComeWithSpreadThreadsAndPhasesThatAddUp) {
  EXPECT_EQ(summarize_times({4, 1, 9, 2}, 3), (Timing{3, 1, 9, 4, 3}));
  const ThreadLimit one_thread(1);
  const SweepRun one = run({spec("sws")}, {.repeats = 3, .phases = true}).front();
  EXPECT_EQ(one.time.repeats, 3);
  EXPECT_EQ(one.time.threads, 1);
  EXPECT_LE(one.time.fastest, one.time.median);
  EXPECT_LE(one.time.median, one.time.slowest);
  EXPECT_GT(one.phases->greedy, 0);
  EXPECT_GT(one.phases->expansion, 0);
  EXPECT_NEAR(one.phases->greedy + one.phases->expansion + one.phases->ordering + one.phases->other,
              one.time.median, 1e-9);
}

TEST_F(Sweep, StopsAfterTheRunDuringWhichItWasCancelled) {
  std::stop_source stop;
  int runs = 0;
  const auto cancel = [&](const SweepRun&) {
    ++runs;
    stop.request_stop();
  };
  const std::vector specs{spec("inlj"), spec("hws")};
  EXPECT_THROW(
      run_sweep(project_.project, project_.spec, specs, once_, cancel, Progress(stop.get_token())),
      Cancelled);
  EXPECT_EQ(runs, 1);
}

TEST_F(Sweep, ParetoFrontKeepsWhatNothingBeats) {
  const auto point = [](double seconds, std::uint64_t distances, double recall) {
    return SweepRun{.queries = 1, .distances = distances, .time = {seconds}, .recall = {recall}};
  };
  const std::vector runs{point(3, 1, 1), point(1, 5, 0.5), point(2, 5, 0.5), point(1, 5, 0.4)};
  EXPECT_THAT(pareto_front(runs, CostAxis::kTime), testing::ElementsAre(runs[1], runs[0]));
  EXPECT_THAT(pareto_front(runs, CostAxis::kDistances), testing::ElementsAre(runs[0]));
}

TEST_F(Sweep, RecordsReadBackAndDamagedOnesAreRefused) {
  RunSpec bridged = spec("mi-hybrid");
  bridged.config->walk().bridge = true;
  for (const SweepRun& one : run({bridged, spec("exact")}, {1, true})) {
    auto record = nlohmann::ordered_json::parse(to_record(one).dump());
    EXPECT_EQ(from_record(record), one);
    EXPECT_EQ(std::ranges::count(sweep_csv_row(one), ','),
              std::ranges::count(sweep_csv_header(), ','));
    for (const char* key : {"pairs", "distance_computations", "threads"}) {
      for (const char* wrong : {"\"many\"", "1e23", "-1", "0.5"}) {
        auto damaged = record;
        damaged[key] = nlohmann::ordered_json::parse(wrong);
        EXPECT_THROW(from_record(damaged), Error) << key << ": " << wrong;
      }
    }
  }
}

TEST_F(Sweep, ScalingJoinsGrowingSamplesAndEndsWithTheWhole) {
  for (const Workload& workload : {workload_, make_workload(nullptr, workload_.data)}) {
    test::Rig project(workload);
    std::vector<SweepRun> runs;
    run_scaling(project.project, project.spec, std::vector{0.25, 0.5, 1.0}, std::vector{spec("mi")},
                once_, [&](const SweepRun& one) { runs.push_back(one); });
    ASSERT_EQ(runs.size(), 3);
    EXPECT_EQ(runs[0].data_rows, 200);
    EXPECT_EQ(runs[0].queries, workload.self_join() ? 200 : 150);
    EXPECT_LT(runs[0].exact_pairs, runs[1].exact_pairs);
    EXPECT_EQ(runs[2].exact_pairs, test::brute_force(workload, threshold_).size());
  }
}

TEST_F(Sweep, OfflineCostChargesEachMethodForTheIndexesItNeeds) {
  const OfflineCost cost =
      measure_offline_cost(project_.project, project_.spec,
                           std::vector{spec("inlj"), spec("sws"), spec("mi")}, {once_, 1});
  ASSERT_EQ(cost.indexes.size(), 3);
  const auto bytes = [&](IndexRole role) {
    return static_cast<double>(project_.index(role)->graph.bytes());
  };
  EXPECT_DOUBLE_EQ(
      *cost.merged_size_overhead() + 1,
      bytes(IndexRole::kMerged) / (bytes(IndexRole::kData) + bytes(IndexRole::kQueries)));
  EXPECT_EQ(cost.indexes[2].build.repeats, 1);
  EXPECT_GE(cost.methods[0].offline_seconds, cost.indexes[0].build.median);
  EXPECT_GE(cost.methods[1].offline_seconds,
            cost.indexes[0].build.median + cost.indexes[1].build.median);
  EXPECT_GE(cost.methods[2].offline_seconds, cost.indexes[2].build.median);
}

TEST_F(Sweep, BreakEvenIsTheFirstJoinAfterWhichTheIndexIsAhead) {
  EXPECT_EQ(break_even_joins(10, 1, 4), 4);
  EXPECT_EQ(break_even_joins(0, 1, 4), 1);
  EXPECT_EQ(break_even_joins(10, 4, 4), std::nullopt);
}

}  // namespace
}  // namespace joinscope
