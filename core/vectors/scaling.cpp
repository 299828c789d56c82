#include "core/vectors/scaling.hpp"

#include <cmath>
#include <mutex>

#include "core/support/parallel.hpp"

namespace joinscope {

double length_of(std::span<const float> row) {
  const float* values = row.data();
  const std::size_t count = row.size();
  double squared = 0;
#pragma omp simd reduction(+ : squared)
  for (std::size_t axis = 0; axis < count; ++axis) squared += double{values[axis]} * values[axis];
  return std::sqrt(squared);
}

Scaling::Scaling(std::span<float> values, std::size_t dimension)
    : dimension_(dimension), lengths_(values.size() / dimension), steps_(1 + values.size() / 4) {
  std::mutex listing;
  // Runs start at multiples of four rows, so no two workers share a byte.
  parallel_for(lengths_.size(), 1024, [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t row = begin; row < end; ++row) {
      const double length = lengths_[row] = length_of(values.subspan(row * dimension, dimension));
      for (std::size_t place = row * dimension; place < (row + 1) * dimension; ++place) {
        const float old = values[place];
        if (length > 0) values[place] = static_cast<float>(old / length);
        const unsigned step =
            std::min(std::bit_cast<std::uint32_t>(old) - guess(values[place], length) + 1, kListed);
        steps_[place / 4] |= static_cast<std::uint8_t>(step << (2 * (place % 4)));
        if (step != kListed) continue;
        const std::scoped_lock lock(listing);
        listed_[place] = old;
      }
    }
  });
}

}  // namespace joinscope
