#pragma once

#include <vector>

#include "core/projection/affinities.hpp"
#include "core/projection/repulsion.hpp"

namespace joinscope {

/// t-SNE's gradient descent, with momentum and with a gain for each coordinate that grows while it
/// keeps its course.
class Descent {
 public:
  Descent(Affinities affinities, std::vector<Point2> points);

  /// Neighbours pull `exaggeration` times as hard as they should, which forms clusters.
  void step(float exaggeration);
  [[nodiscard]] const std::vector<Point2>& points() const { return points_; }

 private:
  [[nodiscard]] Point2 pull_on(std::size_t i) const;

  Affinities affinities_;
  std::vector<Point2> points_;
  std::vector<Point2> next_;
  std::vector<Point2> push_;
  std::vector<Point2> velocity_;
  std::vector<Point2> gain_;
  GridRepulsion grid_;
};

}  // namespace joinscope
