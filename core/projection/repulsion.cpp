#include "core/projection/repulsion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unsupported/Eigen/FFT>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

using Complex = std::complex<float>;

/// The kernel changes over about one unit, so a finer grid than this gains little.
constexpr float kWantedSpacing = 0.5F;
constexpr std::array<std::size_t, 8> kGridSizes{64, 96, 128, 160, 192, 256, 320, 384};

/// Transforms the first `count` rows of a square field in place.
void transform_rows(std::span<Complex> field, std::size_t side, std::size_t count, bool inverse) {
  parallel_for(count, 32, [&](std::size_t begin, std::size_t end, int /*worker*/) {
    thread_local Eigen::FFT<float> fft({}, Eigen::FFT<float>::Unscaled);
    std::vector<Complex> line(side);
    for (std::size_t row = begin; row < end; ++row) {
      Complex* values = &field[row * side];
      std::copy_n(values, side, line.begin());
      if (inverse) {
        fft.inv(values, line.data(), static_cast<Eigen::Index>(side));
      } else {
        fft.fwd(values, line.data(), static_cast<Eigen::Index>(side));
      }
    }
  });
}

void transpose(std::span<Complex> field, std::size_t side) {
  constexpr std::size_t kBlock = 16;  // divides every side
  for (std::size_t top = 0; top < side; top += kBlock) {
    for (std::size_t left = top; left < side; left += kBlock) {
      for (std::size_t y = top; y < top + kBlock; ++y) {
        for (std::size_t x = std::max(left, y + 1); x < left + kBlock; ++x) {
          std::swap(field[y * side + x], field[x * side + y]);
        }
      }
    }
  }
}

/// Rows from `used` on are zero. The spectrum is left transposed, as to_field() expects it.
void to_spectrum(std::span<Complex> field, std::size_t side, std::size_t used) {
  transform_rows(field, side, used, false);
  transpose(field, side);
  transform_rows(field, side, side, false);
}

/// Only the first `used` rows of the result are valid.
void to_field(std::span<Complex> spectrum, std::size_t side, std::size_t used) {
  transform_rows(spectrum, side, side, true);
  transpose(spectrum, side);
  transform_rows(spectrum, side, used, true);
}

/// The four grid points around a place, and its share in each.
struct Cell {
  std::array<std::size_t, 4> corners;
  std::array<float, 4> shares;
};

Cell cell_at(float x, float y, std::size_t side) {
  const auto column = static_cast<std::size_t>(x);
  const auto row = static_cast<std::size_t>(y);
  const float right = x - static_cast<float>(column);
  const float up = y - static_cast<float>(row);
  const std::size_t first = row * side + column;
  return {{first, first + 1, first + side, first + side + 1},
          {(1 - right) * (1 - up), right * (1 - up), (1 - right) * up, right * up}};
}

/// What a point adds to the total by meeting its own shares.
double self_affinity(const Cell& cell, float spacing) {
  const auto& [a, b, c, d] = cell.shares;
  const float step = spacing * spacing;
  return a * a + b * b + c * c + d * d + 2 * (a + d) * (b + c) / (1 + step) +
         2 * (a * d + b * c) / (1 + 2 * step);
}

}  // namespace

double exact_repulsion(std::span<const Point2> points, std::span<Point2> forces) {
  std::ranges::fill(forces, Point2{});
  double total = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    Point2 force;
    float sum = 0;
    for (std::size_t j = 0; j < i; ++j) {
      const float dx = points[i].x - points[j].x;
      const float dy = points[i].y - points[j].y;
      const float q = 1 / (1 + dx * dx + dy * dy);
      sum += q;
      force = {force.x + q * q * dx, force.y + q * q * dy};
      forces[j] = {forces[j].x - q * q * dx, forces[j].y - q * q * dy};
    }
    forces[i] = force;
    total += 2 * sum;
  }
  return total;
}

void GridRepulsion::fit(float span) {
  std::size_t cells = kGridSizes.back();
  for (const std::size_t size : kGridSizes) {
    if (span <= kWantedSpacing * static_cast<float>(size - 2)) cells = std::min(cells, size);
  }
  // In steps of a quarter octave, so that the kernels last for many iterations.
  const float needed = std::max(span, 1e-6F) / static_cast<float>(cells - 2);
  const float spacing = std::exp2(std::ceil(4 * std::log2(needed)) / 4);
  if (cells == cells_ && spacing == spacing_) return;
  cells_ = cells;
  spacing_ = spacing;

  const std::size_t side = 2 * cells;
  const auto offset = [&](std::size_t i) {
    return spacing * (static_cast<float>(i) - (i < cells ? 0 : static_cast<float>(side)));
  };
  const float scale = 1 / static_cast<float>(side * side);
  force_spectrum_.resize(side * side);
  total_spectrum_.resize(side * side);
  for (std::size_t y = 0; y < side; ++y) {
    for (std::size_t x = 0; x < side; ++x) {
      const Complex apart(offset(x), offset(y));
      const float q = 1 / (1 + std::norm(apart));
      force_spectrum_[y * side + x] = apart * (q * q * scale);
      total_spectrum_[y * side + x] = q * scale;
    }
  }
  to_spectrum(force_spectrum_, side, side);
  to_spectrum(total_spectrum_, side, side);
}

double GridRepulsion::operator()(std::span<const Point2> points, std::span<Point2> forces) {
  const auto [left, right] = std::ranges::minmax(points, {}, &Point2::x);
  const auto [bottom, top] = std::ranges::minmax(points, {}, &Point2::y);
  const Point2 origin{left.x, bottom.y};
  fit(std::max(right.x - left.x, top.y - bottom.y));
  const std::size_t side = 2 * cells_;
  const auto cell_of = [&](Point2 point) {
    return cell_at((point.x - origin.x) / spacing_, (point.y - origin.y) / spacing_, side);
  };

  double total = 0;
  field_.assign(side * side, 0);
  for (const Point2 point : points) {
    const Cell cell = cell_of(point);
    for (std::size_t i = 0; i < 4; ++i) field_[cell.corners[i]] += cell.shares[i];
    total -= self_affinity(cell, spacing_);
  }
  to_spectrum(field_, side, cells_);
  for (std::size_t i = 0; i < field_.size(); ++i) {
    total += std::norm(field_[i]) * total_spectrum_[i].real();  // Parseval's theorem
    field_[i] *= force_spectrum_[i];
  }
  to_field(field_, side, cells_);
  for (std::size_t p = 0; p < points.size(); ++p) {
    const Cell cell = cell_of(points[p]);
    Complex force;
    for (std::size_t i = 0; i < 4; ++i) force += field_[cell.corners[i]] * cell.shares[i];
    forces[p] = {force.real(), force.imag()};
  }
  return total;
}

}  // namespace joinscope
