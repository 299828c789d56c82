#include "core/projection/tsne.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/graph/coarse_copy.hpp"
#include "core/graph/knn_graph.hpp"
#include "core/graph/partition.hpp"
#include "core/projection/descent.hpp"
#include "core/projection/pca.hpp"
#include "core/projection/placing.hpp"
#include "core/support/random.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kRefineEvery = 10;
/// Larger sets start from a sample.
constexpr std::size_t kMostRowsFromPca = 4000;
/// Every row is compared with every landmark, so very large sets get fewer.
constexpr std::size_t kLandmarkBudget = 400'000'000;
constexpr std::size_t kFewestLandmarks = 400;
constexpr std::size_t kMostLandmarks = 1500;
constexpr std::size_t kLandmarkIterations = 200;

/// Where the descent begins.
struct Start {
  std::vector<Point2> points;
  /// For this share of the iterations, neighbours pull so many times as hard.
  double share = 0;
  float exaggeration = 1;
};

/// Also shakes them, so that equal rows can part.
std::vector<Point2> shaken(std::vector<Point2> points, double radius, std::uint64_t seed) {
  rescale(points, radius);
  Random random(seed);
  const auto noise = [&] { return static_cast<float>(radius * (random.uniform() - 0.5) / 100); };
  for (Point2& point : points) point = {point.x + noise(), point.y + noise()};
  return points;
}

Start start_from_pca(const Space& space, std::uint64_t seed, const Progress& progress) {
  const PrincipalAxes axes = find_principal_axes(space, 2, progress);
  std::vector<Point2> points;
  for (const Space::Part& part : space.parts())
    std::ranges::copy(along_axes(*part.set, axes, progress), std::back_inserter(points));
  return {shaken(std::move(points), 1e-3, seed), 0.25, 12};
}

/// Along a Z-shaped curve, so that neighbours lie close in memory too.
std::vector<NodeId> order_in_plane(std::span<const Point2> points) {
  const auto [left, right] = std::ranges::minmax(points, {}, &Point2::x);
  const auto [bottom, top] = std::ranges::minmax(points, {}, &Point2::y);
  constexpr unsigned kBits = 12;
  const float scale = ((1U << kBits) - 1) / std::max({right.x - left.x, top.y - bottom.y, 1e-9F});
  std::vector<std::uint64_t> keys;
  keys.reserve(points.size());
  for (const Point2 point : points) {
    const auto x = static_cast<std::uint64_t>((point.x - left.x) * scale);
    const auto y = static_cast<std::uint64_t>((point.y - bottom.y) * scale);
    std::uint64_t code = 0;
    for (unsigned bit = 0; bit < kBits; ++bit)
      code |= ((x >> bit & 1U) | (y >> bit & 1U) << 1U) << (2 * bit);
    keys.push_back(code << 32U | keys.size());
  }
  std::ranges::sort(keys);
  std::vector<NodeId> order(keys.size());
  std::ranges::transform(keys, order.begin(),
                         [](std::uint64_t key) { return static_cast<NodeId>(key); });
  return order;
}

Affinities affinities_in(const Space& space, const TsneOptions& options, const Progress& progress) {
  const std::size_t neighbours = std::min(options.neighbours, space.size() - 1);
  const Adjacency knn = [&] {
    const std::optional<CoarseCopy> coarse = CoarseCopy::of(space, progress.silent());
    return build_knn_graph(coarse ? coarse->space() : space, neighbours, options.seed,
                           progress.part(0, 0.9));
  }();
  const double perplexity = std::max(static_cast<double>(neighbours) * 2 / 3, 1.0);
  return find_affinities(space, knn, perplexity, progress.part(0.9, 1));
}

using LayoutSink = std::function<void(std::vector<Point2>)>;

std::vector<Point2> descend(const Space& space, const Start& start, const TsneOptions& options,
                            const LayoutSink& refined, const Progress& progress) {
  const std::vector<NodeId> order = order_in_plane(start.points);
  std::vector<Point2> ordered(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) ordered[i] = start.points[order[i]];
  Descent descent(affinities_in(space.renumbered(order), options, progress.part(0, 0.5)),
                  std::move(ordered));
  const auto layout = [&] {
    std::vector<Point2> points(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) points[order[i]] = descent.points()[i];
    rescale(points, kMapRadius);
    return points;
  };
  for (std::size_t done = 0; done < options.iterations; ++done) {
    const double share = static_cast<double>(done) / static_cast<double>(options.iterations);
    progress.part(0.5, 1).report("Settling the map", share);
    descent.step(share < start.share ? start.exaggeration : 1);
    if (refined && (done + 1) % kRefineEvery == 0) refined(layout());
  }
  return layout();
}

/// The t-SNE of a sample, with every row beside the sampled ones that are nearest to it.
std::vector<Point2> rough_layout(const Space& space, TsneOptions options,
                                 const Progress& progress) {
  const std::size_t count =
      std::clamp(kLandmarkBudget / space.size(), kFewestLandmarks, kMostLandmarks);
  const Landmarks landmarks(space, count, options.seed, progress);
  const Space sample({landmarks.rows()});
  options.iterations = kLandmarkIterations;
  const std::vector<Point2> map =
      descend(sample, start_from_pca(sample, options.seed, progress), options, {}, progress);
  return shaken(place_among(landmarks.nearest_to(space, progress), map), kMapRadius, options.seed);
}

}  // namespace

Projection tsne_projection(const Workload& workload, const TsneOptions& options,
                           const Refinement& refined, const Progress& progress) {
  const auto map_of = [&](const std::vector<Point2>& points) {
    const auto first_query = points.begin() + static_cast<std::ptrdiff_t>(workload.data->rows());
    return Projection{
        ProjectionKind::kTsne, {points.begin(), first_query}, {first_query, points.end()}};
  };
  LayoutSink show;
  if (refined) show = [&](const std::vector<Point2>& points) { refined(map_of(points)); };

  const Space space = both_sides(workload);
  progress.report("Sketching the map", 0);
  if (why_no_graph(*workload.data) || why_no_graph(*workload.queries)) {
    Projection map = map_of(rough_layout(space, options, progress.part(0, 0.7)));
    map.of_sample = true;
    map.distortion = measure_distortion(workload, map, progress.part(0.7, 1));
    return map;
  }
  Start start;
  if (space.size() <= kMostRowsFromPca) {
    start = start_from_pca(space, options.seed, progress.silent());
  } else {
    start = {rough_layout(space, options, progress.silent()), 0.1, 4};
    if (show) show(start.points);
    // Drawn together, so that rows which the sample put in the wrong place can cross the map.
    rescale(start.points, std::sqrt(space.size()) / 50);
  }
  Projection map = map_of(descend(space, start, options, show, progress.part(0.05, 0.95)));
  map.distortion = measure_distortion(workload, map, progress.part(0.95, 1));
  return map;
}

Projection with_queries_placed(const Workload& workload, const DataMapper& map_data,
                               std::uint64_t seed, const Refinement& refined,
                               const Progress& progress) {
  std::optional<NearRows> near;
  const auto complete = [&](Projection map) {
    if (!near) near = nearest_data(workload, seed, progress.silent());
    map.kind = ProjectionKind::kTsneOfData;
    map.queries = place_among(*near, map.data);
    return map;
  };
  Refinement show;
  bool first = true;
  if (refined) {
    show = [&](const Projection& so_far) {
      // The first picture does not wait for the whole search.
      const bool hurried = std::exchange(first, false);
      if (hurried) near = roughly_nearest_data(workload, progress.silent());
      refined(complete(so_far));
      if (hurried) near.reset();
    };
  }
  return complete(map_data(show, progress));
}

}  // namespace joinscope
