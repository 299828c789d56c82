#include <gmock/gmock.h>

#include <algorithm>

#include "core/analysis/planner/checked_join.hpp"
#include "core/api/explain.hpp"
#include "core/api/project.hpp"
#include "core/api/samples.hpp"
#include "core/api/thresholds.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/plain_join.hpp"
#include "tests/support/rig.hpp"

namespace joinscope {
namespace {

constexpr Cells kPartition;

void expect_target_reached(const Workload& workload, const Question& question, const Method& config,
                           double most_examined) {
  const test::Rig rig(workload);
  const JoinSpec spec = rig.spec.with(config).at(question);
  PairTable pairs;
  const CheckedJoin found = checked_join(rig.project, spec, pairs);
  const Recall recall = measure_recall(pairs, exact_join(workload, question).pairs);
  EXPECT_GE(recall.value(), 0.99);
  if (!question.is_nearest()) {
    EXPECT_EQ(recall.found, pairs.size()) << "a false pair";
  }
  EXPECT_LT(static_cast<double>(found.stats.distances) /
                static_cast<double>(workload.queries->rows() * workload.data->rows()),
            most_examined);
  const ThreadLimit one(1);
  PairTable again;
  checked_join(test::Rig(workload).project, spec, again);
  EXPECT_EQ(again, pairs);
  const Trace traced = trace(rig.project, spec, 5);
  const JoinResult own =
      run_join(found.inputs.each_way(), config, question, {std::vector<RowId>{5}});
  EXPECT_THAT(traced.matches, testing::ElementsAreArray(own.pairs.of(5)));
  EXPECT_EQ(traced.work, found.work[5]);
}

TEST(Partition, ReachesTheTargetOnAFewOfThePairsAtAnyThreadCount) {
  for (const std::size_t dimension : {3, 80}) {
    const RawSets sets =
        generate({.queries = 3000, .data = 8000, .dimension = dimension, .intrinsic_dimension = 3});
    const Workload two = make_workload(sets.queries, sets.data);
    const double threshold = ThresholdAdvice(two).threshold_for(3);
    expect_target_reached(two, threshold, kPartition, 0.2);
    expect_target_reached(two, threshold, Cells{.online = true}, 0.2);
    expect_target_reached(make_workload(nullptr, sets.data), threshold, kPartition, 0.2);
    expect_target_reached(two, Nearest{5}, kPartition, 0.2);
  }
}

TEST(Partition, ReachesTheTargetOutOfDistributionAndWherePairsAreRare) {
  const RawSets sets =
      generate({.queries = 3000, .data = 8000, .dimension = 80, .clusters = 60, .gap = 2});
  const Workload apart = make_workload(sets.queries, sets.data);
  expect_target_reached(apart, ThresholdAdvice(apart).threshold_for(5), kPartition, 0.6);
  const Workload self = make_workload(nullptr, sets.data);
  expect_target_reached(self, ThresholdAdvice(self).threshold_for(0.02), kPartition, 0.15);
}

TEST(Partition, APileOfCopiesIsNotJoinedWithRowsThatAreFarFromIt) {
  const VectorSetPtr spread = test::clustered(3000, 8, 1);
  Buffer<float> values(spread->floats().begin(), spread->floats().end());
  values.resize(values.size() + 8 * 30'000, 0);
  const test::Rig rig(
      make_workload(test::clustered(2000, 8, 2), share(VectorSet(8, std::move(values)))));
  const JoinSpec spec = rig.spec.with(Cells{.nprobe = 1000}).at(1.0);
  const JoinResult found = join(rig.project, spec);
  EXPECT_EQ(found.pairs, exact_join(rig.workload(), 1.0).pairs);
  EXPECT_LT(found.stats.distances, 2000 * 10'000);
}

TEST(Partition, AMissNamesItsCellAndTheNprobeThatFindsIt) {
  const test::Rig rig(make_workload(test::clustered(300, 16, 1), test::clustered(5000, 16, 2)));
  const JoinSpec spec =
      rig.spec.with(Cells{.nprobe = 1}).at(test::threshold_for(rig.workload(), 300));
  const std::vector<RowId> queries =
      disputed_queries(rig.workload(), join(rig.project, spec).pairs,
                       rig.project.truth(spec)->of_queries(spec.asked()));
  const Miss miss = explain(*run_query(rig.project, spec, queries.at(0))).at(0);
  EXPECT_EQ(miss.cause, Cause::kUnprobedCell);
  const std::size_t nprobe =
      find_fixes(rig.project, spec, queries[0], {&miss.row, 1}).at(0).config.nprobe();
  EXPECT_THAT(miss.sentence, testing::HasSubstr(ordinal(nprobe) + " nearest"));
}

TEST(Partition, TheNearestRowsAreThoseOfTheProbedCellsInEveryBatch) {
  // With so large a k, these queries take several batches, and many waves of cells.
  constexpr std::size_t kWanted = 300;
  const Workload workload = make_workload(nullptr, test::clustered(2500, 16, 1)).each_way();
  const Space space = workload.data_space();
  for (const CellOptions options : {CellOptions{.nprobe = 17}, CellOptions{.target_recall = 0.9}}) {
    const CellJoin join(workload, Nearest{kWanted}, options, {});
    const PairTable found = join.run(workload, Nearest{kWanted}, {}, 1, {}).pairs;
    for (RowId query = 0; query < space.size(); query += 61) {
      std::vector<Neighbour> probed;
      for (const CellId cell : join.probed_cells(workload, query, 1)) {
        for (const RowId row : join.rows_of(cell)) {
          if (row != query) probed.push_back({space.squared(query, row), row});
        }
      }
      std::ranges::sort(probed, std::less{});
      probed.resize(std::min(probed.size(), kWanted));
      std::ranges::sort(probed, {}, &Neighbour::node);
      EXPECT_TRUE(std::ranges::equal(found.of(query), probed, {}, &Match::row, &Neighbour::node))
          << query;
    }
  }
}

TEST(Partition, TheCellsWithinAReachAreThoseThatNeedNoMore) {
  Random random(1);
  std::vector<float> squares(200);
  // Whole numbers, so that many tie.
  for (float& square : squares) square = static_cast<float>(random.below(150));
  const Centres::View view{squares};
  std::vector<CellId> ranked(squares.size());
  view.nearest(ranked);
  for (const float reach : {0.0F, 30.0F, 2e3F, 1e5F, 3e6F, 1e9F}) {
    std::vector<CellId> expected;
    std::ranges::copy_if(ranked, std::back_inserter(expected),
                         [&](CellId cell) { return view.reach_to(cell) <= reach; });
    std::vector<CellId> cells;
    view.within(reach, cells);
    EXPECT_EQ(cells, expected) << reach;
  }
}

TEST(Partition, StreamsThePairsThatItWouldHold) {
  const test::Rig rig(make_workload(nullptr, test::clustered(3000, 16, 1)));
  const JoinSpec spec = rig.spec.with(kPartition).at(test::threshold_for(rig.workload(), 4));
  test::PairList streamed;
  stream_join(
      rig.project.prepare(spec), kPartition, spec.asked(),
      [&](const PairTable& run) {
        std::ranges::copy(test::pairs_of(run), std::back_inserter(streamed));
      },
      {}, 3000);
  EXPECT_EQ(streamed, test::pairs_of(join(rig.project, spec).pairs));
}

}  // namespace

}  // namespace joinscope
