#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/support/memory.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/dot_products.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Orthonormal directions of large variance, estimated from a seeded sample.
struct PrincipalAxes {
  std::size_t count = 0;
  std::vector<float> mean;
  /// `count` rows of the space's dimension, the strongest first.
  std::vector<float> axes;
  /// The share of the sample's variance along each axis.
  std::vector<double> explained;
};

/// `count` is cut to the dimension.
PrincipalAxes find_principal_axes(const Space& space, std::size_t count,
                                  const Progress& progress = {});

/// Gives rows their coordinates along the axes, or with no axes their own about the mean.
class Projector {
 public:
  explicit Projector(const PrincipalAxes& axes);

  /// Also writes each row's squared distance from the mean.
  void project(const VectorSet& set, std::span<const RowId> rows, float* coordinates,
               double* squared_lengths) const;

 private:
  std::vector<float> mean_;
  std::size_t count_;
  DotProducts products_;
};

struct Projected {
  /// `count` coordinates for each row.
  Buffer<float> coordinates;
  /// For each row, its squared distance from the mean.
  std::vector<double> squared_lengths;
};

Projected project(const VectorSet& set, const PrincipalAxes& axes, const Progress& progress = {});

}  // namespace joinscope
