#include "core/library/transform.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/support/error.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/dot_products.hpp"

namespace joinscope {
namespace {

/// `fill` gets runs of rows, and as many rows of zeros of the new dimension.
template <class Fill>
Matrix mapped_rows(const Matrix& rows, std::size_t dimension, const Fill& fill) {
  require_memory(4.0 * static_cast<double>(rows.rows() * dimension), "the transformed vectors");
  Buffer<float> values(rows.rows() * dimension, 0);
  parallel_for(rows.rows(), 256, [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> room;
    fill(rows.block(begin, end - begin, room),
         std::span<float>(&values[begin * dimension], (end - begin) * dimension));
  });
  if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
    throw Error("the transform of the index gives numbers that are not finite");
  return {dimension, std::move(values)};
}

Matrix after_step(const Matrix& rows, const Transform& step) {
  const std::size_t from = step.dimension_in;
  const std::size_t to = step.dimension_out;
  std::optional<DotProducts> linear;
  if (step.kind == Transform::Kind::kLinear) linear.emplace(step.matrix, from);
  return mapped_rows(rows, to, [&](std::span<const float> in, std::span<float> out) {
    if (linear) linear->multiply(in, out.data());
    for (std::size_t row = 0; row * to < out.size(); ++row) {
      const auto source = in.subspan(row * from, from);
      const auto target = out.subspan(row * to, to);
      if (step.kind == Transform::Kind::kNormalise) {
        const double length =
            std::sqrt(std::inner_product(source.begin(), source.end(), source.begin(), 0.0));
        for (std::size_t i = 0; length > 0 && i < to; ++i)
          target[i] = static_cast<float>(source[i] / length);
        continue;
      }
      for (std::size_t i = 0; i < to; ++i) {
        if (!linear && step.places[i] < from) target[i] = source[step.places[i]];
        target[i] += step.bias[i];
      }
    }
  });
}

Matrix before_step(const Matrix& rows, const Transform& step) {
  const std::size_t width = step.dimension_in;
  const std::size_t count = step.dimension_out;
  return mapped_rows(rows, width, [&](std::span<const float> out, std::span<float> in) {
    for (std::size_t at = 0; at < out.size(); ++at) {
      const std::size_t i = at % count;
      const float weight = out[at] - step.bias[i];
      float* const row = &in[at / count * width];
      if (step.kind == Transform::Kind::kRemap) {
        if (step.places[i] < width) row[step.places[i]] = weight;
        continue;
      }
      const float* const axis = &step.matrix[i * width];
#pragma omp simd
      for (std::size_t j = 0; j < width; ++j) row[j] += weight * axis[j];
    }
  });
}

}  // namespace

Matrix transformed(Matrix rows, const Transforms& chain, bool skip_scaling) {
  for (const Transform& step : chain) {
    if (!skip_scaling || step.kind != Transform::Kind::kNormalise) rows = after_step(rows, step);
  }
  return rows;
}

Matrix undone(Matrix rows, const Transforms& chain) {
  for (std::size_t left = chain.size(); left > 0; --left) {
    const Transform& step = chain[left - 1];
    if (step.kind != Transform::Kind::kNormalise) rows = before_step(rows, step);
  }
  return rows;
}

bool can_be_undone(const Transforms& chain) {
  return std::ranges::all_of(chain, &Transform::can_be_undone);
}

}  // namespace joinscope
