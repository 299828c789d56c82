#include "core/join/exact/exact.hpp"

#include <gmock/gmock.h>

#include <bit>

#include "core/api/samples.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/threshold.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

VectorSetPtr stretched(const VectorSetPtr& set, float scale, float offset) {
  Buffer<float> values(set->floats().begin(), set->floats().end());
  for (float& value : values) value = value * scale + offset;
  return share(VectorSet(set->dimension(), std::move(values)));
}

/// Returns the share of all pairs that passed.
double expect_no_pair_lost(const PreFilter& pre_filter, const Workload& workload,
                           double threshold) {
  std::array<std::uint32_t, kTileQueries> masks{};
  const EncodedRows asking = pre_filter.encode(*workload.queries, workload.asked_rows(), true);
  const std::vector<RowId> rows = first_places(workload.data->rows());
  PackedRows queries;
  PackedRows data;
  pre_filter.pack_queries(asking, asking.rows, queries);
  pre_filter.pack_data(pre_filter.encode(*workload.data, rows, false), rows, data);
  for (const RowId query : asking.rows)
    pre_filter.aim(queries, query, Threshold(workload, threshold).upper_square());
  const auto passes = [&](std::size_t query, std::size_t row) {
    pre_filter.test(queries, query / kTileQueries, data, row / kPanelRows, masks.data());
    return (masks.at(query % kTileQueries) >> row % kPanelRows & 1U) != 0;
  };
  for (const auto& [query, row] : test::brute_force(workload, threshold)) {
    EXPECT_TRUE(passes(query, row)) << query << " and " << row;
  }
  double passed = 0;
  for (std::size_t row = 0; row < workload.data->rows(); ++row) passed += passes(0, row) ? 1 : 0;
  return passed / static_cast<double>(workload.data->rows());
}

TEST(PreFilters, LoseNoPairAtAnyScaleOrOffsetAndStopMostOthers) {
  const std::vector<std::pair<float, float>> stretches{{1, 0}, {1e-9F, 0}, {1e9F, 0}, {1, 1e5F}};
  for (const auto& [scale, offset] : stretches) {
    for (const float shift : {0.0F, 1.0F}) {
      const Workload workload =
          make_workload(stretched(test::clustered(61, 37, 1, shift), scale, offset),
                        stretched(test::clustered(999, 37, 2), scale, offset));
      // Just above a true distance, where a bound has least room.
      const double threshold = test::threshold_for(workload, 10) * (1 + 1e-12);
      const double square = Threshold(workload, threshold).upper_square();
      std::vector<PreFilterPtr> pre_filters;
      for (const std::size_t count : {0, 16, 37}) {
        pre_filters.push_back(
            make_axes_filter(find_principal_axes(Space({workload.data}), count), workload.metric));
      }
      if (best_kernels().code_bits > 0) {
        pre_filters.push_back(make_code_filter(*workload.queries, *workload.data, square));
      }
      for (const auto& pre_filter : pre_filters) {
        ASSERT_NE(pre_filter, nullptr);
        EXPECT_LT(expect_no_pair_lost(*pre_filter, workload, threshold), 0.3)
            << scale << " " << offset;
      }
    }
  }
}

TEST(PreFilters, PackRowsAlikeWhetherTheirCodesWereKeptOrNot) {
  if (best_kernels().code_bits == 0) GTEST_SKIP() << "this CPU has no kernel for codes";
  const VectorSetPtr set = test::clustered(100, 37, 1);
  const PreFilterPtr pre_filter = make_code_filter(*test::clustered(100, 37, 2, 1), *set, 1);
  const std::vector<RowId> rows{90, 3, 41, 7, 65};
  const std::vector<std::uint32_t> places{4, 0, 2};
  for (const bool as_queries : {false, true}) {
    const auto packed = [&](const EncodedRows& encoded) {
      PackedRows into;
      (*pre_filter.*(as_queries ? &PreFilter::pack_queries : &PreFilter::pack_data))(encoded,
                                                                                     places, into);
      for (std::size_t i = 0; as_queries && i < places.size(); ++i) pre_filter->aim(into, i, 1);
      return std::tuple(into.rows, into.words, into.cuts);
    };
    EXPECT_EQ(packed({.rows = rows, .source = set}),
              packed(pre_filter->encode(*set, rows, as_queries)));
  }
}

TEST(ExactJoin, EqualsADoubleLoop) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kProduct}) {
    for (const bool self_join : {false, true}) {
      // Enough pairs for a pre-filter to pay on a CPU without 8-bit dot products too.
      const RawSets sets = generate({.queries = 1000, .data = 1203, .dimension = 50});
      const Workload workload =
          make_workload(self_join ? nullptr : sets.queries, sets.data, metric);
      const double threshold = test::threshold_for(workload, 8);
      EXPECT_NE(plan_exact_join(workload, threshold, 1000).kind, PreFilterKind::kNone);
      const JoinResult result = exact_join(workload, threshold);
      EXPECT_EQ(test::pairs_of(result.pairs), test::brute_force(workload, threshold));
      EXPECT_EQ(result.stats.distances, self_join ? 1203 * 1202 / 2 : 1000 * 1203);
      // In runs, the pre-filter is still prepared only once.
      test::PairList streamed;
      const auto sink = [&](const PairTable& run) {
        std::ranges::copy(test::pairs_of(run), std::back_inserter(streamed));
      };
      EXPECT_NEAR(stream_join({workload}, Exact{}, threshold, sink, {}, 500).work,
                  result.stats.work, 1e-6 * result.stats.work);
      EXPECT_EQ(streamed, test::pairs_of(result.pairs));
      EXPECT_THAT(exact_matches(workload, threshold, 7),
                  testing::ElementsAreArray(result.pairs.of(7)));
    }
  }
}

TEST(ExactJoin, AFarOutlierOnEitherSideChangesNothing) {
  const auto with_outlier = [](const VectorSetPtr& set, float place) {
    Buffer<float> values(set->floats().begin(), set->floats().end());
    values.resize(values.size() + set->dimension(), place);
    return share(VectorSet(set->dimension(), std::move(values)));
  };
  for (const float place : {1e4F, 1e15F, 3e38F}) {
    const Workload workload = make_workload(with_outlier(test::clustered(200, 40, 1), place),
                                            with_outlier(test::clustered(2000, 40, 2), place));
    const test::PairList found = test::pairs_of(exact_join(workload, 7.0).pairs);
    EXPECT_EQ(found, test::brute_force(workload, 7)) << place;
    EXPECT_EQ(found.back(), std::pair(200U, 2000U));
  }
}

TEST(ExactJoin, KeepsToFiltersAndChosenRows) {
  Workload workload = make_workload(nullptr, test::clustered(700, 20, 1));
  RowMask odd(700);
  for (std::size_t row = 1; row < odd.size(); row += 2) odd[row] = true;
  workload.query_filter = std::make_shared<RowMask>(odd);
  test::PairList truth = test::brute_force(workload, 5);
  EXPECT_EQ(test::pairs_of(exact_join(workload, 5.0).pairs), truth);
  std::erase_if(truth, [](auto pair) { return pair.first != 3; });
  EXPECT_EQ(test::pairs_of(exact_join(workload, 5.0, {.rows = {{3, 2}}}).pairs), truth);
  EXPECT_THROW(exact_join(workload, 5.0, {.max_pairs = 10}), TooManyPairs);
}

TEST(ExactMatches, AScanSharedOutOverWorkersKeepsEveryRowInOrder) {
  const ThreadLimit two(2);
  const Workload workload =
      make_workload(test::clustered(1, 1024, 1), test::clustered(2500, 1024, 2));
  const std::vector<Match> matches = exact_matches(workload, 1e9, 0);
  ASSERT_EQ(matches.size(), 2500);
  for (RowId row = 0; row < 2500; ++row) EXPECT_EQ(matches[row].row, row);
}

}  // namespace
}  // namespace joinscope
