#include <gmock/gmock.h>

#include <algorithm>

#include "core/analysis/planner/least_width.hpp"
#include "core/api/explain.hpp"
#include "core/api/project.hpp"
#include "core/api/rows.hpp"
#include "core/api/samples.hpp"
#include "core/api/thresholds.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/top_k.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/plain_join.hpp"
#include "tests/support/rig.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;

/// The k smallest distances of a query in double precision, ascending.
std::vector<double> true_distances(const Workload& workload, RowId query, std::size_t k) {
  std::vector<double> all;
  for (RowId row = 0; row < workload.data->rows(); ++row) {
    if (workload.offers(row) && (!workload.self_join() || row != query))
      all.push_back(exact_distance(workload.metric, *workload.queries, query, *workload.data, row));
  }
  std::ranges::sort(all);
  all.resize(std::min(k, all.size()));
  return all;
}

TEST(ExactNearest, EqualsASortOfAllRowsUnderEveryMetricAndFilter) {
  const RawSets sets = generate({.queries = 300, .data = 1500, .dimension = 70});
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kProduct}) {
    for (const bool self_join : {false, true}) {
      Workload workload = make_workload(self_join ? nullptr : sets.queries, sets.data, metric);
      for (const std::size_t kept : {1500, 400, 3}) {
        workload.data_filter =
            std::make_shared<const RowMask>(rows_as_mask(*sets.data, Random(1).sample(1500, kept)));
        const PairTable found = exact_join(workload.each_way(), Nearest{7}).pairs;
        EXPECT_EQ(found.size(), nearest_pairs(workload, 7));
        for (RowId query = 0; query < 300; query += 7) {
          const std::vector<Match> nearest = ranked(found.of(query));
          const std::vector<double> truth = true_distances(workload, query, 7);
          ASSERT_EQ(nearest.size(), truth.size());
          for (std::size_t i = 0; i < truth.size(); ++i)
            EXPECT_NEAR(nearest[i].distance, truth[i], 1e-4);
          EXPECT_EQ(nearest, exact_nearest(workload, query, 7));
        }
      }
    }
  }
}

test::Rig nearest_rig(const Workload& workload, const IndexPtr& index, std::size_t k,
                      std::size_t ef) {
  test::Rig rig(workload);
  Catalog catalog = rig.catalog();
  catalog.indexes.push_back(imported_index(workload.data, index->graph));
  rig.project = Project(catalog);
  rig.spec = rig.spec.with(Walk{.ef = ef});
  rig.spec.index.kind = IndexKind::kImported;
  rig.spec.question = Nearest{k};
  return rig;
}

/// The query is at 0, the rows lie on a line, and the search starts at row 0.
std::pair<Miss, Fix> first_miss(const std::vector<float>& places, const EdgeLists& edges,
                                std::size_t k, std::size_t ef, const RowMask& deleted = {}) {
  const VectorSetPtr data =
      share(VectorSet(1, Buffer<float>(places.begin(), places.end())).with_deleted(deleted));
  const test::Rig rig = nearest_rig(make_workload(test::set_of({{0}}), data),
                                    test::index_of({data}, edges, 0), k, ef);
  const Miss miss = explain(*run_query(rig.project, rig.spec, 0)).at(0);
  return {miss, find_fixes(rig.project, rig.spec, 0, {&miss.row, 1}).at(0)};
}

TEST(WhyNotNearest, EachCauseIsNamedWithTheLeastEfThatFindsTheRow) {
  const auto [narrow, wider] = first_miss({2, 3, 1}, {{1}, {2}, {}}, 1, 1);
  EXPECT_EQ(narrow.cause, Cause::kEfTooSmall);
  EXPECT_EQ(wider.config.as_walk().ef, 2);
  const auto [stuck, uphill] = first_miss({2, 3, 4, 5, 1}, {{1}, {2}, {3}, {4}, {}}, 1, 1);
  EXPECT_EQ(stuck.cause, Cause::kLocalMinimum);
  EXPECT_EQ(uphill.config.as_walk().ef, 4);
  const auto [cut_off, scan] = first_miss({2, 3, 1}, {{1}, {0}, {0}}, 1, 9);
  EXPECT_EQ(cut_off.cause, Cause::kUnreachable);
  EXPECT_TRUE(scan.config.exact());
  const auto [crowded, past] = first_miss({2, 2, 2, 3, 1}, {{1, 2, 3}, {0}, {0}, {4}, {}}, 1, 3);
  EXPECT_EQ(crowded.cause, Cause::kCrowdOfCopies);
  EXPECT_EQ(past.config.as_walk().ef, 4);
  const auto [walled, through] = first_miss({2, 3, 1}, {{1}, {2}, {}}, 1, 1, {false, true, false});
  EXPECT_EQ(walled.cause, Cause::kHiddenWall);
  EXPECT_EQ(through.config.as_walk().ef, 2);
}

TEST(WhyNotNearest, OnlyFaissLetsFilteredRowsFillItsBeam) {
  const auto found = [](Library library) {
    const VectorSetPtr data = share(VectorSet(1, Buffer<float>{1, 2, 3}, {.saved = {library, 1}}));
    Workload workload = make_workload(test::set_of({{0}}), data);
    workload.data_filter = std::make_shared<const RowMask>(RowMask{false, false, true});
    const test::Rig rig = nearest_rig(workload, test::index_of({data}, {{1}, {2}, {}}, 0), 1, 0);
    return join(rig.project, rig.spec).pairs.size();
  };
  EXPECT_EQ(found(Library::kHnswlib), 1);
  EXPECT_EQ(found(Library::kFaiss), 0);
}

TEST(NearestOnAGraph, TheTraceIsTheTimedSearchAndItsKthDistanceOnlyFalls) {
  const RawSets sets = generate({.queries = 40, .data = 900, .dimension = 12});
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kProduct}) {
    test::Rig rig(make_workload(sets.queries, sets.data, metric), {.kind = IndexKind::kHnsw});
    rig.spec = rig.spec.with(Walk{.ef = 40}).at(Nearest{5});
    const JoinResult all = join(rig.project, rig.spec);
    EXPECT_GE(measure_recall(all.pairs, rig.project.truth(rig.spec)->of_queries(rig.spec.asked()))
                  .value(),
              0.9)
        << name_of(metric);
    const Trace traced = trace(rig.project, rig.spec, 3);
    EXPECT_THAT(traced.matches, testing::ElementsAreArray(all.pairs.of(3)));
    EXPECT_EQ(traced.work, all.work[3]);
    const auto falls = kth_distances(traced);
    EXPECT_TRUE(
        std::ranges::is_sorted(falls, std::greater(), &std::pair<std::size_t, float>::second));
    EXPECT_EQ(falls.back().second, ranked(traced.matches).back().distance);
    const RowId far = exact_nearest(rig.workload(), 3, 412).back().row;
    EXPECT_THAT(standing_of(rig.workload(), traced, far).sentence, HasSubstr("412th nearest"));
  }
}

TEST(NearestOnAGraph, TheLeastEfReachesTheTargetAndOneLessDoesNot) {
  test::Rig rig(make_workload(test::clustered(200, 24, 1), test::clustered(3000, 24, 2)),
                {.kind = IndexKind::kHnsw, .hnsw_links = 4});
  rig.spec = rig.spec.with({}).at(Nearest{10});
  const std::size_t least = WidthSearch(rig.project, rig.spec, {}).least(0.95).value().width;
  const auto recall_at = [&](std::size_t ef) {
    return measure_recall(join(rig.project, rig.spec.with(Walk{.ef = ef})).pairs,
                          rig.project.truth(rig.spec)->of_queries(rig.spec.asked()))
        .value();
  };
  EXPECT_GE(recall_at(least), 0.95);
  EXPECT_LT(recall_at(least - 1), 0.95);
}

TEST(NearestRecall, ACopyOfATrueNeighbourCounts) {
  const std::vector<Match> truth{{1, 0.5F}, {2, 1}};
  EXPECT_THAT(lacking(truth, std::vector<Match>{{1, 0.5F}, {7, 1}}, true), testing::IsEmpty());
  EXPECT_THAT(lacking(truth, std::vector<Match>{{6, 1}, {7, 2}}, true),
              testing::ElementsAre(Match{1, 0.5F}));
}

TEST(InnerProduct, WhatNeedsATrueMetricRefusesItByName) {
  const test::Rig rig(
      make_workload(test::clustered(20, 8, 1), test::clustered(200, 8, 2), Metric::kProduct));
  for (const char* method : {"mi", "nnmap", "partition"}) {
    EXPECT_THAT([&] { join(rig.project, rig.spec.with(find_preset(method).config).at(-3.0)); },
                testing::ThrowsMessage<UsageError>(HasSubstr("inner product")));
  }
  const double threshold = ThresholdAdvice(rig.workload()).threshold_for(5);
  ASSERT_LT(threshold, 0);
  EXPECT_EQ(test::pairs_of(
                join(rig.project,
                     rig.spec.with(Walk{.hybrid = Hybrid::kForce, .bridge = true}).at(threshold))
                    .pairs),
            test::brute_force(rig.workload(), threshold));
}

}  // namespace

}  // namespace joinscope
