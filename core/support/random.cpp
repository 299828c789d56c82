#include "core/support/random.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace joinscope {

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

std::vector<std::uint32_t> Random::sample(std::size_t bound, std::size_t count) {
  std::vector<std::uint32_t> numbers(bound);
  std::iota(numbers.begin(), numbers.end(), 0U);
  count = std::min(count, bound);
  for (std::size_t i = 0; i < count; ++i) std::swap(numbers[i], numbers[i + below(bound - i)]);
  numbers.resize(count);
  numbers.shrink_to_fit();
  return numbers;
}

}  // namespace joinscope
