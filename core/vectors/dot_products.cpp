#include "core/vectors/dot_products.hpp"

#include <algorithm>
#include <array>

#include "core/vectors/kernels.hpp"

namespace joinscope {

DotProducts::DotProducts(std::span<const float> rows, std::size_t width)
    : width_(width), rows_(rows.size() / width), panels_(round_up(rows_, kPanelRows) * width, 0) {
  // Negated, as the kernel subtracts the product from its cuts.
  for (std::size_t row = 0; row < rows_; ++row) {
    float* out = panels_.data() + row / kPanelRows * kPanelRows * width + row % kPanelRows;
    for (std::size_t axis = 0; axis < width; ++axis)
      out[axis * kPanelRows] = -rows[row * width + axis];
  }
}

void DotProducts::multiply(std::span<const float> others, float* out) const {
  static constexpr std::array<float, kPanelRows> kNoCuts{};
  std::array<float, kTileQueries * kPanelRows> products{};
  Buffer<float> padded;
  for (std::size_t first = 0; first * width_ < others.size(); first += kTileQueries) {
    const std::size_t count = std::min(kTileQueries, others.size() / width_ - first);
    const float* queries = others.data() + first * width_;
    if (count < kTileQueries) {
      padded.assign(kTileQueries * width_, 0);
      std::copy_n(queries, count * width_, padded.data());
      queries = padded.data();
    }
    for (std::size_t row = 0; row < rows_; row += kPanelRows) {
      best_kernels().float_tile.gaps(
          {reinterpret_cast<const std::byte*>(queries),
           reinterpret_cast<const std::byte*>(panels_.data() + row * width_), width_,
           kNoCuts.data(), kNoCuts.data()},
          products.data(), kPanelRows);
      for (std::size_t q = 0; q < count; ++q)
        std::copy_n(&products[q * kPanelRows], std::min(kPanelRows, rows_ - row),
                    out + (first + q) * rows_ + row);
    }
  }
}

}  // namespace joinscope
