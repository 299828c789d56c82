#include "core/api/document.hpp"

#include <gmock/gmock.h>

#include "core/api/files.hpp"
#include "core/api/samples.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/threshold.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

OpenRequest request_for(const std::string& data, const std::string& queries = {}) {
  const std::string folder = test::test_file("data/formats/").string();
  return {.data = {folder + data},
          .queries = {queries.empty() ? "" : folder + queries},
          .no_cache = true};
}

TEST(Opening, OneHdf5FileIsAWholeWorkload) {
  const Workload whole = open_project(request_for("angular.hdf5")).workload();
  EXPECT_EQ(whole.data->rows(), 12U);
  EXPECT_EQ(whole.queries->rows(), 3U);
  EXPECT_EQ(whole.metric, Metric::kCosine);
  EXPECT_TRUE(open_project(request_for("angular.hdf5:train")).workload().self_join());
  EXPECT_EQ(open_project(request_for("f4.npy", "angular.hdf5")).workload().queries->rows(), 3U);
}

TEST(Opening, VibesInnerProductOnUnitRowsIsCosineAndNeedsNoSecondCopy) {
  const Workload workload = open_project(request_for("vibe.hdf5")).workload();
  EXPECT_EQ(workload.metric, Metric::kCosine);
  ASSERT_TRUE(workload.data->is_normalized());
  EXPECT_EQ(workload.data->row(0), workload.data->original().row(0));
  const VectorSetPtr scaled = open_project(request_for("angular.hdf5")).workload().data;
  EXPECT_NE(scaled->row(0), scaled->original().row(0));
}

TEST(Opening, RowsThatAreKeptAsNearlyUnitStillMatchByDirection) {
  const auto slack = static_cast<float>(kUnitSlack);
  const Workload workload = make_workload(test::set_of({{1 - slack, 0}}),
                                          test::set_of({{1 + slack, 0}}), Metric::kCosine);
  ASSERT_EQ(workload.data->row(0), workload.data->original().row(0));
  EXPECT_EQ(exact_join(workload, threshold_for_similarity(1)).pairs.size(), 1U);
}

TEST(Opening, AMetricThatWeLackNeedsTheUsersWord) {
  // FAISS names the metric at byte 33, and gives any but the first two an argument.
  std::string bytes = test::read_text(test::test_file("data/formats/flat_l2.faiss"));
  bytes.replace(33, 4, std::string("\2\0\0\0\0\0\0\0", 8));
  const test::TempFolder folder;
  OpenRequest request{.data = {folder.write("l1.faiss", bytes)}, .no_cache = true};
  EXPECT_THAT([&] { open_project(request); },
              ::testing::ThrowsMessage<Error>(::testing::HasSubstr("'l1'")));
  request.metric = Metric::kL2;
  EXPECT_EQ(open_project(request).workload().data->rows(), 12U);
}

TEST(Opening, PackedBitsAreUnpackedUnderHamming) {
  OpenRequest request = request_for("hamming.hdf5");
  EXPECT_EQ(open_project(request).workload().data->dimension(), 32U);
  request.metric = Metric::kL2;
  EXPECT_EQ(open_project(request).workload().data->dimension(), 4U);
}

TEST(Opening, DimensionsThatDifferNameBothFiles) {
  EXPECT_THAT([] { open_project(request_for("f4.npy", "hnsw_links.npy")); },
              ::testing::ThrowsMessage<Error>(
                  ::testing::HasSubstr("f4.npy has 4 and hnsw_links.npy has 8")));
}

TEST(Opening, AnImportedGraphIsUsedUnlessAnotherKindIsAskedFor) {
  OpenRequest request = request_for("hnswlib.bin", "f4.npy");
  const IndexPtr index = test::Rig(open_project(request)).index(IndexRole::kData);
  EXPECT_EQ(index->options.kind, IndexKind::kImported);
  EXPECT_EQ(index->graph, *read_set(request.data).graph);
  request.index = IndexKind::kNsg;
  EXPECT_EQ(test::Rig(open_project(request)).index(IndexRole::kData)->options.kind,
            IndexKind::kNsg);
}

TEST(Samples, EachHasAFewMatchesAQueryAtItsThreshold) {
  for (const char* name : {"clusters", "modalities"}) {
    const Document opened = open_project({.sample = name, .no_cache = true});
    const Workload workload = opened.workload();
    const std::size_t pairs = exact_join(workload, opened.spec.threshold().value()).pairs.size();
    EXPECT_GT(pairs, 3 * workload.queries->rows()) << name;
    EXPECT_LT(pairs, 15 * workload.queries->rows()) << name;
  }
}

TEST(Samples, AGapMakesTheQueriesOutOfDistribution) {
  const auto ratio = [](float gap) {
    const RawSets sets = generate({.queries = 200, .data = 1500, .dimension = 64, .gap = gap});
    test::Rig project(make_workload(sets.queries, sets.data));
    return ood_ratio(project.workload(), *project.prepare(find_preset("mi").config).ood, 1.5);
  };
  EXPECT_LT(ratio(0), 0.2);
  EXPECT_GT(ratio(1.5), 0.9);
}

TEST(Samples, GeneratedRowsDependOnTheSeedAlone) {
  const Recipe recipe{.data = 10'000};
  const std::uint64_t hash = generate(recipe).data->content_hash();
  const ThreadLimit one(1);
  EXPECT_EQ(generate(recipe).data->content_hash(), hash);
  EXPECT_NE(generate({.data = 10'000, .seed = 2}).data->content_hash(), hash);
}

TEST(Samples, InvertedFashionHasPicturesAndLabels) {
  const Sample& sample = find_sample("fashion-inverted");
  if (!sample.available()) GTEST_SKIP() << "dataset-fashion-mnist is not installed";
  const RawSets sets = sample.load({});
  EXPECT_EQ(sets.queries->labels().at(0), "Ankle boot");
  EXPECT_EQ(sets.data->info().image_width, 28U);
  EXPECT_EQ(exact_join(make_workload(sets.queries, sets.data), sample.threshold).pairs.size(),
            9815U);
}

}  // namespace
}  // namespace joinscope
