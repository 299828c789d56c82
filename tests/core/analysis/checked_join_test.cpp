#include "core/analysis/planner/checked_join.hpp"

#include <gmock/gmock.h>

#include "core/join/check/estimator.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/parallel.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/recall_shapes.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

/// A shape of the calibration with its true pairs.
struct Shaped : Rig {
  Shaped(const RecallCase& given, const Method& method, std::uint64_t seed = 1)
      : Rig(given.workload, {.seed = seed}) {
    spec = spec.with(method).at(given.question);
    truth = exact_join(workload(), given.question).pairs;
  }
  [[nodiscard]] double recall_of(const PairTable& found) const {
    return measure_recall(found, truth).value();
  }

  PairTable truth;
};

TEST(CheckedJoin, CellsMeetTheTargetOnEveryShapeAndTheIntervalHoldsTheTruth) {
  std::uint64_t seed = 100;
  for (const RecallShape& shape : generated_shapes()) {
    ++seed;
    const Shaped given(shape.make(8000, seed), Cells{.online = seed % 3 == 0}, seed);
    PairTable found;
    const CheckedJoin run = checked_join(given.project, given.spec, found);
    const double recall = given.recall_of(found);
    EXPECT_GE(recall, 0.99) << shape.name;
    EXPECT_LE(run.check.recall.low, recall) << shape.name;
    EXPECT_GE(run.check.recall.high, recall) << shape.name;
    EXPECT_EQ(run.check.recall.value < 1, run.check.recall.estimated) << shape.name;
  }
}

/// The first seed at which probing alone misses the target.
std::uint64_t unlucky_seed(const std::string& name) {
  for (std::uint64_t seed = 1; seed < 10; ++seed) {
    const Shaped given(generated_case(name, 16'000, seed), Cells{}, seed);
    const JoinInputs inputs = given.project.prepare(given.spec);
    if (given.recall_of(run_join(inputs, Cells{}, given.spec.asked()).pairs) < 0.98) return seed;
  }
  throw Error(name + " never needs a follow-up");
}

TEST(CheckedJoin, FollowsUpDenseRowsOnEitherSideAndATraceShowsIt) {
  for (const char* name : {"generic queries", "rare pairs with hubs"}) {
    const std::uint64_t seed = unlucky_seed(name);
    const RecallCase shape = generated_case(name, 16'000, seed);
    const Shaped given(shape, Cells{}, seed);
    const Question& question = shape.question;
    PairTable found;
    const CheckedJoin run = checked_join(given.project, given.spec, found);
    EXPECT_GE(given.recall_of(found), 0.99) << name;
    EXPECT_TRUE(run.method.probes());
    EXPECT_LT(run.stats.distances, 16'000 * 12'000 / 2);

    // Another process, with another number of threads.
    const ThreadLimit one(1);
    const Rig again(shape.workload, {.seed = seed});
    const Mended mended = as_joined(again.project, given.spec);
    const Amendments& amendments = mended.inputs.amendments;
    ASSERT_FALSE(amendments.queries.empty() && amendments.rows.empty());
    std::vector<RowId> traced = amendments.queries;
    for (RowId query = 0; query < 40; ++query) traced.push_back(query);
    for (const RowId query : traced) {
      const Trace trace = trace_query(mended.inputs, mended.method, question, query);
      EXPECT_THAT(trace.matches, testing::ElementsAreArray(found.of(query)));
      EXPECT_EQ(trace.work, run.work[query]);
    }
    PairList streamed;
    const CheckedJoin stream = checked_join(again.project, given.spec, [&](const PairTable& pairs) {
      std::ranges::copy(pairs_of(pairs), std::back_inserter(streamed));
    });
    EXPECT_EQ(streamed, pairs_of(found));
    EXPECT_EQ(stream.check.recall, run.check.recall);
  }
}

TEST(CheckedJoin, APublishedMethodIsOnlyCheckedUnlessThePlannerChoseIt) {
  Shaped given(generated_case("queries off the data", 6000, 1), find_preset("mi").config);
  PairTable found;
  const RecallCheck check = checked_join(given.project, given.spec, found).check;
  EXPECT_EQ(
      found,
      run_join(given.prepare(given.spec.config), given.spec.config, given.spec.asked()).pairs);
  EXPECT_TRUE(check.falls_short(0.99));
  EXPECT_LE(check.recall.low, given.recall_of(found));
  EXPECT_GE(check.recall.high, given.recall_of(found));
  const RecallCheck complete =
      checked_join(given.project, given.spec, found, {.complete = true}).check;
  EXPECT_EQ(complete.recall.value, given.recall_of(found));
  EXPECT_EQ(complete.counted.value().total, given.truth.size());

  given.spec.automatic = true;
  std::size_t written = 0;
  const CheckedJoin run = checked_join(given.project, given.spec,
                                       [&](const PairTable& pairs) { written += pairs.size(); });
  EXPECT_TRUE(run.check.mended);
  EXPECT_EQ(written, given.truth.size()) << "the pairs of a failed run were written";
}

TEST(CheckedJoin, TheDataSideShowsTheMissesOfQueriesThatNoSampleHolds) {
  const Shaped given(generated_case("large template", 16'000, 1), Cells{.nprobe = 1});
  PairTable found;
  const RecallCheck check = checked_join(given.project, given.spec, found).check;
  ASSERT_LT(given.recall_of(found), 0.8);
  EXPECT_GT(check.sampled_rows, 0);
  EXPECT_LE(check.recall.low, given.recall_of(found));
  EXPECT_LT(check.recall.high, 0.9);
}

TEST(CheckedJoin, DedupDropsTheMatchesOfAFewDenseRows) {
  const std::uint64_t seed = unlucky_seed("rare pairs with hubs");
  const Shaped given(generated_case("rare pairs with hubs", 16'000, seed), Cells{}, seed);
  RowDecisions decisions;
  EXPECT_FALSE(checked_dedup(given.project, given.spec, {}, decisions).check.falls_short(0.99));
  const RowDecisions exact = deduplicate(given.workload(), given.truth, {});
  std::size_t differing = 0;
  for (RowId row = 0; row < decisions.size(); ++row)
    differing += decisions[row] == exact[row] ? 0 : 1;
  EXPECT_LE(differing, given.truth.size() / 100);
}

TEST(Estimator, ShrinksWithTheEvidenceAndOnlyACompleteCheckGivesOne) {
  const RecallEstimate flawless = estimate_recall(std::vector<SampledRow>(369, {{2, 2}, 1e-6}));
  EXPECT_NEAR(flawless.low, 0.99, 1e-4) << "no event in n trials bounds the rate by 3.69 / n";
  EXPECT_EQ(recall_text(flawless.value), "0.9999");
  EXPECT_EQ(estimate_recall(std::vector<SampledRow>(3, {{2, 2}})), RecallEstimate());
  EXPECT_EQ(estimate_recall(std::vector<SampledRow>(300, {{}, 0.5})).low, 0);
  EXPECT_EQ(recall_text(0.99999999999999), "0.9999");
  EXPECT_EQ(recall_text(0.29), "0.2900");

  std::vector<SampledRow> spread(1000, {{10, 10}, 0.01});
  std::vector<SampledRow> clumped = spread;
  std::fill_n(spread.begin(), 10, SampledRow{{9, 10}, 0.01});
  clumped.front().recall.found = 0;
  EXPECT_LT(estimate_recall(clumped).low, estimate_recall(spread).low);

  const std::string text = describe({flawless, 369}, 0.999);
  EXPECT_THAT(text, testing::AllOf(HasSubstr("too few pairs"), HasSubstr("cannot see"),
                                   testing::Not(HasSubstr("1.0000"))));
}

}  // namespace
}  // namespace joinscope::test
