#include "core/library/k_means.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/dot_products.hpp"

namespace joinscope {
namespace {

float squared_length(std::span<const float> row) {
  return std::inner_product(row.begin(), row.end(), row.begin(), 0.0F);
}

std::uint32_t best_centre(const float* products, std::span<const float> offsets) {
  const float* const offset = offsets.data();
  const std::size_t count = offsets.size();
  float least = HUGE_VALF;
#pragma omp simd reduction(min : least)
  for (std::size_t i = 0; i < count; ++i) {
    const float gap = offset[i] - products[i];
    least = gap < least ? gap : least;
  }
  std::uint32_t best = 0;
  while (best + 1 < count && offset[best] - products[best] != least) ++best;
  return best;
}

}  // namespace

std::vector<std::uint32_t> nearest_centres(std::span<const float> rows,
                                           std::span<const float> centres, std::size_t width,
                                           bool by_product, const Progress& progress) {
  constexpr std::size_t kAtOnce = 16;
  // Measured from a centre, or rows that lie far from the origin would lose their digits.
  std::vector<float> origin(width);
  if (!by_product) std::copy_n(centres.begin(), width, origin.begin());
  const auto shift = [&](std::span<const float> values, std::vector<float>& out) {
    out.resize(values.size());
    for (std::size_t first = 0; first < values.size(); first += width) {
      for (std::size_t i = 0; i < width; ++i) out[first + i] = values[first + i] - origin[i];
    }
  };
  std::vector<float> shifted;
  shift(centres, shifted);
  std::vector<float> offsets(centres.size() / width);
  for (std::size_t i = 0; !by_product && i < offsets.size(); ++i)
    offsets[i] = squared_length(std::span(shifted).subspan(i * width, width)) / 2;
  const DotProducts by_centres(shifted, width);
  std::vector<std::uint32_t> nearest(rows.size() / width);
  const auto place_run = [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> products(kAtOnce * offsets.size());
    std::vector<float> some;
    for (std::size_t first = begin; first < end; first += kAtOnce) {
      const std::size_t count = std::min(kAtOnce, end - first);
      shift(rows.subspan(first * width, count * width), some);
      by_centres.multiply(some, products.data());
      for (std::size_t i = 0; i < count; ++i)
        nearest[first + i] = best_centre(&products[i * offsets.size()], offsets);
    }
  };
  parallel_for(nearest.size(), 512, place_run, progress, "Sorting rows into cells");
  return nearest;
}

std::vector<float> k_means(std::span<const float> rows, std::size_t width,
                           const KMeansOptions& options, const Progress& progress) {
  const std::size_t count = rows.size() / width;
  Random random(options.seed, 27);
  std::vector<float> centres(options.count * width);
  const auto place = [&](std::size_t centre, const auto* values, double scale) {
    const std::span<float> out(&centres[centre * width], width);
    for (std::size_t i = 0; i < width; ++i) out[i] = static_cast<float>(values[i] * scale);
    const float length = options.spherical ? std::sqrt(squared_length(out)) : 0;
    for (std::size_t i = 0; length > 0 && i < width; ++i) out[i] /= length;
  };
  const std::vector<std::uint32_t> first = random.sample(count, options.count);
  for (std::size_t centre = 0; centre < options.count; ++centre)
    place(centre, &rows[first[centre % first.size()] * width], 1);
  for (std::size_t round = 0; round < options.rounds; ++round) {
    progress.report("Training cells",
                    static_cast<double>(round) / static_cast<double>(options.rounds));
    const auto homes = nearest_centres(rows, centres, width, options.spherical, progress.silent());
    std::vector<double> sums(centres.size());
    std::vector<std::size_t> sizes(options.count);
    for (std::size_t row = 0; row < count; ++row) {
      ++sizes[homes[row]];
      for (std::size_t i = 0; i < width; ++i) sums[homes[row] * width + i] += rows[row * width + i];
    }
    // An empty centre moves to a random row, which is most likely one of a large cell.
    for (std::size_t centre = 0; centre < options.count; ++centre) {
      sizes[centre] == 0
          ? place(centre, &rows[random.below(count) * width], 1)
          : place(centre, &sums[centre * width], 1 / static_cast<double>(sizes[centre]));
    }
  }
  return centres;
}

}  // namespace joinscope
