#pragma once

#include <complex>
#include <span>
#include <vector>

#include "core/projection/projection.hpp"

namespace joinscope {

/// t-SNE's push between all pairs of points. With q = 1 / (1 + squared distance), each function
/// sets `forces[i]` to the sum of q * q * (points[i] - points[j]), and returns the sum of all q.
double exact_repulsion(std::span<const Point2> points, std::span<Point2> forces);

/// The same in time linear in the points: they are spread over a grid, which is convolved with the
/// kernel by FFT, and each reads its force back from the four corners of its cell.
class GridRepulsion {
 public:
  double operator()(std::span<const Point2> points, std::span<Point2> forces);

 private:
  using Field = std::vector<std::complex<float>>;

  /// Chooses the grid, and transforms the kernels anew if it changed.
  void fit(float span);

  std::size_t cells_ = 0;
  float spacing_ = 0;
  /// Spectra on a grid twice as wide, so that the convolution does not wrap around. The force's
  /// two components travel as the real and the imaginary part of one field.
  Field force_spectrum_;
  Field total_spectrum_;
  Field field_;
};

}  // namespace joinscope
