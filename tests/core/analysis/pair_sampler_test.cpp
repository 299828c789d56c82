#include "core/analysis/planner/pair_sampler.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kTwins = 1500;

/// Scattered rows, and after them a twin of each: the even ones at 0.05, the odd ones at 0.95.
VectorSetPtr rows_with_twins(float shift) {
  constexpr std::size_t kDimension = 24;
  Random random(1);
  Buffer<float> values(2 * kTwins * kDimension);
  for (std::size_t i = 0; i < kTwins * kDimension; ++i)
    values[i] = values[kTwins * kDimension + i] = shift + static_cast<float>(random.normal()) / 2;
  for (std::size_t row = 0; row < kTwins; ++row)
    values[(kTwins + row) * kDimension + row % kDimension] += row % 2 == 0 ? 0.05F : 0.95F;
  return share(VectorSet(kDimension, std::move(values)));
}

void expect_even_draws(const Workload& workload) {
  constexpr int kDraws = 20;
  const test::PairList truth = test::brute_force(workload, 1);
  ASSERT_EQ(truth.size(), kTwins);
  PairSampler sampler(workload, 1, 1);
  std::array<double, 2> drawn{};
  for (int draw = 0; draw < kDraws; ++draw) {
    const std::vector<PairGroup> groups = sampler.draw().value();
    for (const PairGroup& group : groups) {
      for (const SampledPair& pair : group) {
        ASSERT_TRUE(std::ranges::binary_search(truth, std::pair(pair.query, pair.row)));
        ++drawn.at(pair.query % 2);
      }
    }
  }
  const double expected = kDraws * sampler.yield() * kTwins / 2;
  ASSERT_GT(expected, 1000);
  EXPECT_THAT(drawn, testing::Each(testing::DoubleNear(expected, 0.15 * expected)));
}

TEST(PairSampler, DrawsNearAndFarPairsEquallyOften) {
  expect_even_draws(make_workload(nullptr, rows_with_twins(0)));
}

TEST(PairSampler, DrawsAsEvenlyFromTwoSetsFarFromTheOrigin) {
  const VectorSetPtr both = rows_with_twins(10'000);
  std::vector<RowId> twins(kTwins);
  std::iota(twins.begin(), twins.end(), RowId{kTwins});
  expect_even_draws(make_workload(share(both->first_rows(kTwins)), share(both->gather(twins))));
}

TEST(PairSampler, KeepsToTheFiltersAndRepeatsAtAnyThreadCount) {
  Workload workload = make_workload(nullptr, rows_with_twins(0));
  RowMask later(2 * kTwins, true);
  std::fill_n(later.begin(), kTwins, false);
  workload.query_filter = std::make_shared<const RowMask>(later);
  const std::vector<PairGroup> groups = PairSampler(workload, 1, 1).draw().value();
  ASSERT_FALSE(groups.empty());
  for (const PairGroup& group : groups) {
    for (const SampledPair& pair : group) EXPECT_EQ(pair.query, pair.row + kTwins);
  }
  const ThreadLimit one(1);
  EXPECT_EQ(PairSampler(workload, 1, 1).draw(), groups);
}

TEST(PairSampler, GivesUpOnAPileOfCopies) {
  const Workload pile = make_workload(nullptr, share(VectorSet(4, Buffer<float>(4 * 3000, 1))));
  EXPECT_FALSE(PairSampler(pile, 1, 1).draw());
}

}  // namespace
}  // namespace joinscope
