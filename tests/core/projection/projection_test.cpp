#include "core/projection/projection.hpp"

#include <gmock/gmock.h>

#include "core/projection/pca.hpp"
#include "core/projection/repulsion.hpp"
#include "core/projection/tsne.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(PcaMap, DrawsTwoDimensionsAsTheyAre) {
  const Projection map =
      pca_projection(make_workload(test::set_of({{1.5F, 2}}), test::set_of({{3, 4}, {-5, 6}})));
  EXPECT_TRUE(map.true_to_scale);
  EXPECT_THAT(map.data, ElementsAre(Point2{3, 4}, Point2{-5, 6}));
  EXPECT_EQ(map.at({Side::kQuery, 0}), (Point2{1.5F, 2}));
}

TEST(PcaMap, LosesNothingOfATiltedPlane) {
  Random random(1);
  std::vector<std::vector<float>> rows;
  for (int i = 0; i < 200; ++i) {
    const auto a = static_cast<float>(random.normal());
    const auto b = static_cast<float>(random.normal());
    rows.push_back({a + b, a - b, 2 * a + 7, b});
  }
  const Projection map = pca_projection(make_workload(nullptr, test::set_of(rows)));
  EXPECT_TRUE(map.queries.empty());
  EXPECT_FALSE(map.true_to_scale);
  EXPECT_NEAR(map.distortion->distance_correlation, 1, 1e-4);
  EXPECT_GT(map.distortion->neighbours_kept, 0.99);
  EXPECT_THAT(describe(map), HasSubstr("PCA keeps 100% of the variance"));
}

TEST(OwnMap, IsCheckedAndMeasured) {
  test::Rig rig(make_workload(nullptr, test::clustered(500, 8, 1)));
  EXPECT_THROW(rig.apply(edit::SetCoordinates{test::clustered(499, 2, 1)}), Error);
  EXPECT_THROW(rig.apply(edit::SetCoordinates{test::clustered(500, 3, 1)}), Error);
  rig.apply(edit::SetCoordinates{test::clustered(500, 2, 9)});
  const Projection unrelated = *rig.project.projection(rig.spec, ProjectionKind::kOwn);
  EXPECT_LT(unrelated.distortion->neighbours_kept, 0.25);
}

TEST(Repulsion, TheGridAgreesWithAllPairs) {
  Random random(1);
  std::vector<Point2> points(3000);
  for (Point2& point : points) {
    point = {static_cast<float>(4 * random.normal()), static_cast<float>(20 * random.uniform())};
  }
  std::vector<Point2> exact(points.size());
  std::vector<Point2> gridded(points.size());
  const double total = exact_repulsion(points, exact);
  EXPECT_NEAR(GridRepulsion()(points, gridded), total, 0.01 * total);
  double error = 0;
  double size = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    error += std::hypot(exact[i].x - gridded[i].x, exact[i].y - gridded[i].y);
    size += std::hypot(exact[i].x, exact[i].y);
  }
  EXPECT_LT(error, 0.2 * size);
}

TEST(TsneMap, KeepsMoreNeighboursThanPcaAndRepeats) {
  for (const std::size_t rows : {300, 1600}) {
    const Workload workload =
        make_workload(test::clustered(50, 16, 2), test::clustered(rows, 16, 1));
    const TsneOptions options{.iterations = 120};
    int refinements = 0;
    const Projection map = tsne_projection(workload, options, [&](const Projection& early) {
      refinements += early.queries.size() == 50 && !early.distortion ? 1 : 0;
    });
    EXPECT_GT(refinements, 3);
    EXPECT_GT(map.distortion->neighbours_kept,
              pca_projection(workload).distortion->neighbours_kept + 0.1);
    const ThreadLimit one(1);
    EXPECT_EQ(tsne_projection(workload, options).data, map.data);
  }
}

TEST(TsneMap, CopesWithOneRowAndWithEqualRows) {
  for (const std::size_t rows : {1, 2, 40}) {
    const std::vector<std::vector<float>> same(rows, {1.5F, 2, 3});
    for (const Point2 point : tsne_projection(make_workload(nullptr, test::set_of(same))).data) {
      EXPECT_TRUE(std::isfinite(point.x) && std::isfinite(point.y));
    }
  }
}

TEST(TsneMap, IsCachedOnlyOnceFinished) {
  const test::TempFolder folder;
  const DiskCache cache(folder.path());
  // With new sets each time, as in another process.
  const auto tsne = [&](std::uint64_t seed, const Refinement& refined = {},
                        const Progress& progress = {}) {
    const test::Rig rig(make_workload(test::clustered(20, 8, 2), test::clustered(100, 8, 1)),
                        {.seed = seed}, cache);
    return *rig.project.projection(rig.spec, ProjectionKind::kTsne, progress, refined);
  };
  std::stop_source stop;
  const Refinement cancel = [&](const Projection&) { stop.request_stop(); };
  EXPECT_THROW(tsne(1, cancel, Progress(stop.get_token())), Cancelled);
  EXPECT_EQ(cache.bytes(), 0);

  const Projection made = tsne(1);
  const Projection read = tsne(1, [](const Projection&) { FAIL(); });
  EXPECT_EQ(read.data, made.data);
  EXPECT_EQ(read.queries, made.queries);
  EXPECT_EQ(describe(read), describe(made));
  EXPECT_NE(tsne(2).data, made.data);
}

}  // namespace
}  // namespace joinscope
