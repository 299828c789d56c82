#include "core/io/reader/double_keeper.hpp"

#include <algorithm>

namespace joinscope {
namespace {

constexpr std::size_t kFewDoubles = std::size_t{1} << 20U;
/// Rounding that is smaller than this share of the distance between rows is given up.
constexpr double kHarmlessRounding = 1e-6;

template <class T>
double squared_gap(const double* one, const T* other, std::size_t dimension) {
  double squared = 0;
#pragma omp simd reduction(+ : squared)
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    squared += (one[axis] - other[axis]) * (one[axis] - other[axis]);
  }
  return squared;
}

}  // namespace

void DoubleKeeper::keep(std::span<const double> exact) {
  if (blocks_.empty() || blocks_.back().size() >= 2 * kFewDoubles) {
    if (!blocks_.empty()) require_memory(32.0 * kFewDoubles, "holding its 64-bit numbers");
    blocks_.emplace_back();
  }
  blocks_.back().insert(blocks_.back().end(), exact.begin(), exact.end());
  kept_ += exact.size();
  if (!decided_ && kept_ > kFewDoubles && dimension_ > 16) decide();
}

void DoubleKeeper::decide() {
  decided_ = true;
  const Buffer<double>& first = blocks_.front();
  double spread = 0;
  double gaps = 0;
  for (std::size_t at = dimension_; at < first.size(); at += dimension_, ++gaps) {
    spread += squared_gap(&first[at], &first[at - dimension_], dimension_);
  }
  harmless_ = kHarmlessRounding * kHarmlessRounding * spread / std::max(gaps, 1.0);
  if (rounding_ > harmless_) return;
  kept_ = 0;
  blocks_.clear();
}

void DoubleKeeper::add(std::span<const double> exact, std::span<const float> rounded) {
  for (std::size_t at = 0; at < exact.size(); at += dimension_) {
    rounding_ = std::max(rounding_, squared_gap(&exact[at], &rounded[at], dimension_));
  }
  if (rounding_ > harmless_) keep(exact);
}

void DoubleKeeper::add(std::span<const float> values) {
  if (kept_ > 0) keep(std::vector<double>(values.begin(), values.end()));
}

Matrix DoubleKeeper::finish(Matrix matrix, std::span<const RowId> order) {
  if (kept_ == 0) return matrix;
  const std::size_t count = matrix.rows() * dimension_;
  require_memory(8.0 * static_cast<double>(count), "holding its 64-bit numbers");
  std::vector<RowId> place(order.size());
  for (RowId row = 0; row < order.size(); ++row) place[order[row]] = row;
  Buffer<double> whole(count);
  std::size_t row = 0;
  const auto next_row = [&] { return order.empty() ? row++ : place[row++]; };
  while (row < (count - kept_) / dimension_) {
    const std::size_t to = next_row();
    for (std::size_t i = 0; i < dimension_; ++i) whole[to * dimension_ + i] = matrix.value(to, i);
  }
  for (Buffer<double>& block : blocks_) {
    for (std::size_t at = 0; at < block.size(); at += dimension_) {
      std::copy_n(&block[at], dimension_, &whole[next_row() * dimension_]);
    }
    block = Buffer<double>();
  }
  return matrix.with_doubles(std::move(whole));
}

}  // namespace joinscope
