#include "core/projection/projection.hpp"

#include <gmock/gmock.h>

#include "core/api/rows.hpp"
#include "core/api/samples.hpp"
#include "core/projection/pca.hpp"
#include "core/projection/placing.hpp"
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
  // From the heap that a descent starts with to the width of a finished map.
  for (const double scale : {0.001, 0.2, 1.0, 4.0, 12.0}) {
    Random random(1);
    std::vector<Point2> points(3000);
    for (Point2& point : points) {
      point = {static_cast<float>(scale * random.normal()),
               static_cast<float>(5 * scale * random.uniform())};
    }
    std::vector<Point2> exact(points.size());
    std::vector<Point2> gridded(points.size());
    const double total = exact_repulsion(points, exact);
    EXPECT_NEAR(GridRepulsion()(points, gridded), total, (scale < 4 ? 0.07 : 0.01) * total)
        << scale;
    double error = 0;
    double size = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      error += std::hypot(exact[i].x - gridded[i].x, exact[i].y - gridded[i].y);
      size += std::hypot(exact[i].x, exact[i].y);
    }
    EXPECT_LT(error, (scale < 1 ? 0.2 : 0.1) * size) << scale;
  }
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

/// The share of the first hundred of `places` whose nearest data row on the map has their label.
double share_beside_their_like(const VectorSet& set, std::span<const Point2> places,
                               const VectorSet& data, std::span<const Point2> map) {
  constexpr std::size_t kTried = 100;
  double right = 0;
  for (std::size_t i = 0; i < kTried; ++i) {
    const auto nearest = std::ranges::min_element(map, {}, [&](Point2 point) {
      return &set == &data && point == places[i]
                 ? HUGE_VALF
                 : std::hypot(point.x - places[i].x, point.y - places[i].y);
    });
    right += data.labels()[nearest - map.begin()] == set.labels()[i] ? 1 : 0;
  }
  return right / kTried;
}

TEST(TsneMap, OfManyRowsShowsItsClustersInTheFirstPicture) {
  const VectorSetPtr data = generate({.queries = 1, .data = 4200, .dimension = 16}).data;
  const Workload workload = make_workload(nullptr, data);
  std::vector<Point2> first;
  const Projection map =
      tsne_projection(workload, {.iterations = 30}, [&](const Projection& early) {
        if (first.empty()) first = early.data;
      });
  const Projection pca = pca_projection(workload);
  EXPECT_GT(share_beside_their_like(*data, first, *data, first),
            share_beside_their_like(*data, pca.data, *data, pca.data) + 0.1);
  const ThreadLimit one(1);
  EXPECT_EQ(tsne_projection(workload, {.iterations = 30}).data, map.data);
}

TEST(TsneMap, PutsFarQueriesByTheirNearestRowsUnlessTheGapIsWanted) {
  const RawSets sets = generate({.queries = 100, .data = 600, .clusters = 4, .gap = 3});
  const test::Rig rig(make_workload(sets.queries, sets.data));
  const Workload workload = rig.project.workload(rig.spec);
  const auto queries_by_their_nearest = [&](ProjectionKind kind) {
    const ProjectionPtr map = rig.project.projection(rig.spec, kind);
    int count = 0;
    for (RowId query = 0; query < 100; ++query) {
      const Point2 nearest = map->data[exact_nearest(workload, query, 1).front().row];
      const Point2 own = map->queries[query];
      count += std::hypot(own.x - nearest.x, own.y - nearest.y) < kMapRadius / 5 ? 1 : 0;
    }
    return count;
  };
  EXPECT_GT(queries_by_their_nearest(ProjectionKind::kTsneOfData), 95);
  EXPECT_LT(queries_by_their_nearest(ProjectionKind::kTsne), 30);

  // Other queries find the data's map at hand.
  JoinSpec alone = rig.spec;
  alone.sides.queries = alone.sides.data;
  EXPECT_EQ(rig.project.built_projection(alone, ProjectionKind::kTsneOfData)->data,
            rig.project.built_projection(rig.spec, ProjectionKind::kTsneOfData)->data);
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
