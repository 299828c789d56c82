#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/vectors/matrix.hpp"

namespace joinscope {

/// Keeps the doubles that a matrix's floats were rounded from, unless the matrix is large and the
/// rounding harmless: they would take twice its memory again.
class DoubleKeeper {
 public:
  explicit DoubleKeeper(std::size_t dimension) : dimension_(dimension) {}

  [[nodiscard]] bool empty() const { return kept_ == 0; }
  /// Whole rows, with the floats that were made of them.
  void add(std::span<const double> exact, std::span<const float> rounded);
  /// Whole rows that were floats already.
  void add(std::span<const float> values);
  /// `matrix` has all rows that were added, in `order` if there is one.
  Matrix finish(Matrix matrix, std::span<const RowId> order);

 private:
  void keep(std::span<const double> exact);
  void decide();

  std::size_t dimension_;
  /// How many numbers the blocks hold. They are the matrix's last.
  std::size_t kept_ = 0;
  std::vector<Buffer<double>> blocks_;
  /// Squares: the largest rounding of a row so far, and the largest that may be given up.
  double rounding_ = 0;
  double harmless_ = 0;
  bool decided_ = false;
};

}  // namespace joinscope
