#pragma once

#include <cstddef>
#include <span>

#include "core/support/memory.hpp"

namespace joinscope {

/// Multiplies rows of floats by the same few others, and rounds the same at any thread count.
class DotProducts {
 public:
  /// `rows` have `width` numbers each.
  DotProducts(std::span<const float> rows, std::size_t width);

  /// For each row of `others`, its products with all of those.
  void multiply(std::span<const float> others, float* out) const;

 private:
  std::size_t width_;
  std::size_t rows_;
  Buffer<float> panels_;
};

}  // namespace joinscope
