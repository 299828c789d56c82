#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/support/progress.hpp"
#include "core/vectors/kernels.hpp"
#include "core/vectors/principal_axes.hpp"

namespace joinscope {

/// A cheap test that lets through every pair whose square may be `square` or less, and as few
/// others as it can. The exact join computes the distances of those that pass.
class Sieve {
 public:
  virtual ~Sieve() = default;

  /// Sets bit r of masks[q] if query tile * kTileQueries + q and data row panel * kPanelRows + r
  /// pass. The bits past the last query or row mean nothing.
  virtual void test(std::size_t tile, std::size_t panel, std::uint32_t* masks) const = 0;
};

/// Bounds the dot product by that of the first principal components, plus the product of the
/// lengths that remain. With no axes in `axes`, it takes the whole dot product about their mean.
/// Null if the numbers are too large for floats.
std::unique_ptr<Sieve> make_axes_sieve(const VectorSet& queries, const VectorSet& data,
                                       const PrincipalAxes& axes, double square,
                                       const Progress& progress);

inline constexpr std::size_t kMaxCodeDimension = 8192;

/// Rounds both sides to 8-bit codes, and allows for each row's measured rounding error. Needs
/// Kernels::code_tile. Null if the numbers are too large or too small for floats.
std::unique_ptr<Sieve> make_code_sieve(const VectorSet& queries, const VectorSet& data,
                                       double square, const Progress& progress);

inline std::size_t round_up(std::size_t count, std::size_t unit) {
  return (count + unit - 1) / unit * unit;
}

}  // namespace joinscope
