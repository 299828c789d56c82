#include "core/projection/tsne.hpp"

#include <algorithm>
#include <cmath>

#include "core/graph/knn_graph.hpp"
#include "core/projection/affinities.hpp"
#include "core/projection/pca.hpp"
#include "core/projection/repulsion.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// For the first quarter of the iterations neighbours pull this much harder, which forms clusters.
constexpr float kExaggeration = 12;
constexpr float kMomentum = 0.8F;
constexpr float kLongestStep = 5;
constexpr double kStartingSpread = 1e-3;
/// Up to here all pairs cost less than the grid.
constexpr std::size_t kMostExactPoints = 1500;
constexpr std::size_t kRefineEvery = 20;

/// The PCA map, shrunk, and shaken so that equal rows can part.
std::vector<Point2> starting_points(const Projection& pca, std::uint64_t seed) {
  std::vector<Point2> points = pca.data;
  points.insert(points.end(), pca.queries.begin(), pca.queries.end());
  const Point2 origin = points.front();
  double spread = 0;
  for (const Point2 point : points) spread += std::hypot(point.x - origin.x, point.y - origin.y);
  const double scale = spread > 0 ? static_cast<double>(points.size()) / spread : 0;
  Random random(seed);
  const auto shrink = [&](float value) {
    return static_cast<float>(kStartingSpread * (value * scale + 0.01 * random.normal()));
  };
  for (Point2& point : points) point = {shrink(point.x - origin.x), shrink(point.y - origin.y)};
  return points;
}

/// Gradient descent with momentum, and a gain for each coordinate that grows while it keeps course.
class Descent {
 public:
  Descent(Affinities affinities, std::vector<Point2> points)
      : affinities_(std::move(affinities)),
        points_(std::move(points)),
        next_(points_.size()),
        push_(points_.size()),
        velocity_(points_.size()),
        gain_(points_.size(), {1, 1}) {}

  void step(float exaggeration) {
    const double total = points_.size() <= kMostExactPoints ? exact_repulsion(points_, push_)
                                                            : grid_(points_, push_);
    const auto push_scale = static_cast<float>(1 / std::max(total, 1e-9));
    // Few points make a stiff system, which the full rate would shake apart.
    const auto count = static_cast<float>(points_.size());
    const float rate = count / std::max(exaggeration, count <= kMostExactPoints ? 4.0F : 1.0F);
    parallel_for(points_.size(), 2048, [&](std::size_t begin, std::size_t end, int /*worker*/) {
      for (std::size_t i = begin; i < end; ++i) {
        const Point2 pull = pull_on(i);
        accelerate(velocity_[i].x, gain_[i].x, exaggeration * pull.x + push_scale * push_[i].x,
                   rate);
        accelerate(velocity_[i].y, gain_[i].y, exaggeration * pull.y + push_scale * push_[i].y,
                   rate);
        next_[i] = {points_[i].x + velocity_[i].x, points_[i].y + velocity_[i].y};
      }
    });
    points_.swap(next_);
  }

  [[nodiscard]] Projection map(std::size_t data_rows) const {
    const auto first_query = points_.begin() + static_cast<std::ptrdiff_t>(data_rows);
    return {.kind = ProjectionKind::kTsne,
            .data = {points_.begin(), first_query},
            .queries = {first_query, points_.end()}};
  }

 private:
  [[nodiscard]] Point2 pull_on(std::size_t i) const {
    const float* weight = affinities_.weights.data() + affinities_.links.offsets()[i];
    Point2 pull;
    for (const NodeId other : affinities_.links[i]) {
      const float dx = points_[other].x - points_[i].x;
      const float dy = points_[other].y - points_[i].y;
      const float strength = *weight++ / (1 + dx * dx + dy * dy);
      pull = {pull.x + strength * dx, pull.y + strength * dy};
    }
    return pull;
  }

  static void accelerate(float& velocity, float& gain, float force, float rate) {
    gain = force * velocity > 0 ? gain + 0.2F : std::max(gain * 0.8F, 0.01F);
    velocity = std::clamp(kMomentum * velocity + rate * gain * force, -kLongestStep, kLongestStep);
  }

  Affinities affinities_;
  std::vector<Point2> points_;
  std::vector<Point2> next_;
  std::vector<Point2> push_;
  std::vector<Point2> velocity_;
  std::vector<Point2> gain_;
  GridRepulsion grid_;
};

}  // namespace

Projection tsne_projection(const Workload& workload, const TsneOptions& options,
                           const Refinement& refined, const Progress& progress) {
  const Space space = both_sides(workload);
  const Projection pca = pca_projection(workload, progress.part(0, 0.05));
  const std::size_t neighbours = std::min(options.neighbours, space.size() - 1);
  const Adjacency knn = build_knn_graph(space, neighbours, options.seed, progress.part(0.05, 0.35));
  const double perplexity = std::max(static_cast<double>(neighbours) / 3, 1.0);
  Descent descent(find_affinities(space, knn, perplexity, progress.part(0.35, 0.4)),
                  starting_points(pca, options.seed));

  const Progress descending = progress.part(0.4, 0.97);
  for (std::size_t done = 0; done < options.iterations; ++done) {
    descending.report("Refining the t-SNE map",
                      static_cast<double>(done) / static_cast<double>(options.iterations));
    descent.step(done < options.iterations / 4 ? kExaggeration : 1);
    if (refined && (done + 1) % kRefineEvery == 0) refined(descent.map(pca.data.size()));
  }
  Projection map = descent.map(pca.data.size());
  map.distortion = measure_distortion(workload, map, progress.part(0.97, 1));
  return map;
}

}  // namespace joinscope
