#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/analysis/planner/checked_join.hpp"
#include "core/api/explain.hpp"
#include "core/api/thresholds.hpp"
#include "core/join/ground_truth.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/plain_join.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {
namespace {

/// A self-join by so short a search of so thin a graph that the two rows of a pair often disagree.
class SelfJoin : public testing::Test {
 protected:
  SelfJoin() {
    rig_.spec = rig_.spec.with(find_preset("inlj").config).at(threshold_for(rig_.workload(), 2));
    rig_.spec.index.max_degree = 4;
    rig_.spec.config.walk().convergence = 1;
    rig_.spec.config.walk().greedy_beam = 1;
  }

  [[nodiscard]] PairList joined() const { return pairs_of(join(rig_.project, rig_.spec).pairs); }
  [[nodiscard]] static std::vector<RowId> partners(const PairList& pairs, RowId row) {
    std::vector<RowId> rows;
    for (const auto& [low, high] : pairs) {
      if (low == row || high == row) rows.push_back(low == row ? high : low);
    }
    return rows;
  }

  Rig rig_{make_workload(nullptr, clustered(500, 12, 1))};
};

TEST_F(SelfJoin, HasEachPairThatEitherRowFindsOnceAndLowerRowFirst) {
  std::set<std::pair<RowId, RowId>> either;
  std::size_t from_below = 0;
  for (RowId row = 0; row < 500; ++row) {
    for (const Match& match : trace(rig_.project, rig_.spec, row).matches) {
      either.insert(std::minmax(row, match.row));
      from_below += match.row > row ? 1 : 0;
    }
  }
  ASSERT_GT(either.size(), from_below);
  EXPECT_EQ(joined(), PairList(either.begin(), either.end()));
}

TEST_F(SelfJoin, StreamsTheSamePairsInSmallRunsUnderFiltersToo) {
  RowMask odd(500);
  for (RowId row = 1; row < 500; row += 2) odd[row] = true;
  for (const bool filtered : {false, true}) {
    if (filtered) rig_.spec.query_filter = std::make_shared<const RowMask>(odd);
    PairList streamed;
    std::size_t runs = 0;
    const auto take = [&](const PairTable& run) {
      ++runs;
      EXPECT_EQ(run.queries(), 500);
      std::ranges::copy(pairs_of(run), std::back_inserter(streamed));
    };
    stream_join(rig_.prepare(rig_.spec.config), rig_.spec.config, *rig_.spec.threshold(), take, {},
                60);
    EXPECT_GT(runs, 2);
    EXPECT_EQ(streamed, joined());
  }
}

TEST_F(SelfJoin, ARowsMatchesMissesAndRecallCoverAllItsPartners) {
  const PairList found = joined();
  const PairList all = brute_force(rig_.workload(), *rig_.spec.threshold());
  const PairTable table = join(rig_.project, rig_.spec).pairs;
  const auto exact = recall_by_query(rig_.workload(), table,
                                     *rig_.project.truth(rig_.spec)->at(*rig_.spec.threshold()));
  const TruthPtr sample = GroundTruth(rig_.workload(), {.max_operations = 1, .min_sample = 50})
                              .at(*rig_.spec.threshold());
  const auto sampled = recall_by_query(rig_.workload(), table, *sample);
  std::size_t by_partner = 0;
  for (RowId row = 0; row < 500; ++row) {
    const QueryRunPtr run = run_query(rig_.project, rig_.spec, row);
    ASSERT_EQ(run->truth.size(), partners(all, row).size());
    ASSERT_EQ(run->found(), partners(found, row).size());
    ASSERT_EQ(explain(*run).size(), run->truth.size() - run->found());
    ASSERT_EQ(exact[row].found, run->found());
    ASSERT_EQ(exact[row].total, run->truth.size());
    ASSERT_EQ(sampled[row].total, sample->covers(row) ? run->truth.size() : 0);
    by_partner += run->found_by_partner.size();
  }
  EXPECT_GT(by_partner, 0);
  // So small a join is checked completely.
  PairTable checked;
  const double recall = static_cast<double>(found.size()) / static_cast<double>(all.size());
  ASSERT_LT(recall, 1);
  EXPECT_DOUBLE_EQ(checked_join(rig_.project, rig_.spec, checked).check.recall.value, recall);
}

}  // namespace

}  // namespace joinscope::test
