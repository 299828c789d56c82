#pragma once

#include <span>
#include <vector>

#include "core/projection/projection.hpp"

namespace joinscope {

/// t-SNE's push between all pairs of points. With q = 1 / (1 + squared distance), each function
/// sets `forces[i]` to the sum of q * q * (points[i] - points[j]), and returns the sum of all q.
double exact_repulsion(std::span<const Point2> points, std::span<Point2> forces);

/// The same in time linear in the points. q is the integral of exp(-t) * exp(-t * squared distance)
/// over t, and so nearly a sum of Gaussians that each have twice the width of the last. The points
/// are spread over a grid, and each halving of that grid supplies one Gaussian with a few taps.
class GridRepulsion {
 public:
  double operator()(std::span<const Point2> points, std::span<Point2> forces);

  /// One grid. Node j of the next lies on its node 2 * j - 4, which leaves room for the blur.
  struct Level {
    int width = 0;
    int height = 0;
    /// What a point on it adds to the sum of q nearby.
    float gain = 0;
    std::vector<float> counts;
    /// The sum of q, from this level's Gaussian and all wider ones.
    std::vector<float> sums;
  };

 private:
  void fit(Point2 extent, float spacing);

  std::vector<Level> levels_;
};

}  // namespace joinscope
