#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/support/progress.hpp"

/// Rows and centres are floats, `width` of them each, end to end.
namespace joinscope {

/// For each row its nearest centre, or the one of the largest product.
std::vector<std::uint32_t> nearest_centres(std::span<const float> rows,
                                           std::span<const float> centres, std::size_t width,
                                           bool by_product = false, const Progress& progress = {});

struct KMeansOptions {
  std::size_t count = 1;
  std::uint64_t seed = 1;
  /// Centres have length 1, and a row belongs to the one of the largest product.
  bool spherical = false;
  std::size_t rounds = 12;
};

/// The same at any thread count. With fewer rows than centres, some centres repeat.
std::vector<float> k_means(std::span<const float> rows, std::size_t width,
                           const KMeansOptions& options, const Progress& progress = {});

}  // namespace joinscope
