#include "core/projection/descent.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

constexpr float kMomentum = 0.8F;
constexpr float kLongestStep = 5;
/// Up to here all pairs cost less than the grid.
constexpr std::size_t kMostExactPoints = 300;
/// Up to here the points make a stiff system, which the full rate would shake apart.
constexpr float kMostStiffPoints = 1500;

void accelerate(float& velocity, float& gain, float force, float rate) {
  // Looked up, as a branch would go either way at random.
  const std::array<float, 2> gains{0.01F + gain * 0.8F, gain + 0.2F};
  gain = gains[force * velocity > 0 ? 1 : 0];
  velocity = std::clamp(kMomentum * velocity + rate * gain * force, -kLongestStep, kLongestStep);
}

}  // namespace

Descent::Descent(Affinities affinities, std::vector<Point2> points)
    : affinities_(std::move(affinities)),
      points_(std::move(points)),
      next_(points_.size()),
      push_(points_.size()),
      velocity_(points_.size()),
      gain_(points_.size(), {1, 1}) {}

void Descent::step(float exaggeration) {
  const double total =
      points_.size() <= kMostExactPoints ? exact_repulsion(points_, push_) : grid_(points_, push_);
  const auto push_scale = static_cast<float>(1 / std::max(total, 1e-9));
  const auto count = static_cast<float>(points_.size());
  const float rate = count / std::max(exaggeration, count <= kMostStiffPoints ? 4.0F : 1.0F);
  parallel_for(points_.size(), 4096, [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (std::size_t i = begin; i < end; ++i) {
      const Point2 pull = pull_on(i);
      accelerate(velocity_[i].x, gain_[i].x, exaggeration * pull.x + push_scale * push_[i].x, rate);
      accelerate(velocity_[i].y, gain_[i].y, exaggeration * pull.y + push_scale * push_[i].y, rate);
      next_[i] = {points_[i].x + velocity_[i].x, points_[i].y + velocity_[i].y};
    }
  });
  points_.swap(next_);
}

Point2 Descent::pull_on(std::size_t i) const {
  const float* weight = affinities_.weights.data() + affinities_.links.offsets()[i];
  const Point2 own = points_[i];
  Point2 pull;
  for (const NodeId other : affinities_.links[i]) {
    const float dx = points_[other].x - own.x;
    const float dy = points_[other].y - own.y;
    const float strength = *weight++ / (1 + dx * dx + dy * dy);
    pull = {pull.x + strength * dx, pull.y + strength * dy};
  }
  return pull;
}

}  // namespace joinscope
