#include <algorithm>
#include <cmath>
#include <limits>

#include "core/join/exact/sieve.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

constexpr double kLargestSquare = 1e36;

/// The rows themselves about the mean, in the shape of a projection.
Projected centre_rows(const VectorSet& set, std::span<const float> mean) {
  Projected rows{Buffer<float>(set.rows() * mean.size()), std::vector<double>(set.rows())};
  parallel_for(set.rows(), 1024, [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t row = begin; row < end; ++row) {
      const std::span values(rows.coordinates.data() + row * mean.size(), mean.size());
      set.copy_row(row, values);
      for (std::size_t axis = 0; axis < mean.size(); ++axis) {
        values[axis] -= mean[axis];
        rows.squared_lengths[row] += double{values[axis]} * values[axis];
      }
    }
  });
  return rows;
}

/// A pair passes if |q|^2 + |y|^2 - 2 * bound <= square. Moving all but the bound to the right
/// gives a cut that is the sum of one number for the query and one for the row.
class AxesSieve : public Sieve {
 public:
  AxesSieve(const PrincipalAxes& axes, std::size_t dimension)
      : count_(axes.count == 0 ? dimension : axes.count),
        width_(count_ + 1),
        // Covers the worst rounding of the projection, of the axes and of the tile's sum.
        slack_(2 * std::numeric_limits<float>::epsilon() *
               static_cast<double>(dimension + width_ + 8) *
               std::sqrt(static_cast<double>(axes.count) + 1)) {}

  void test(std::size_t tile, std::size_t panel, std::uint32_t* masks) const override {
    kernel_(queries_.data() + tile * kTileQueries * width_,
            panels_.data() + panel * kPanelRows * width_, width_,
            query_cuts_.data() + tile * kTileQueries, row_cuts_.data() + panel * kPanelRows, masks);
  }

  void set_queries(const Projected& rows, double square) {
    const double allowed = std::min(square * (1 + slack_) + 1e-30, 16 * kLargestSquare);
    store(rows, kTileQueries, 1, allowed, queries_, query_cuts_);
  }
  void set_data(const Projected& rows) {
    store(rows, kPanelRows, kPanelRows, 0, panels_, row_cuts_);
  }

 private:
  /// `stride` rows lie interleaved, axis by axis.
  void store(const Projected& rows, std::size_t padding, std::size_t stride, double allowed,
             Buffer<float>& values, Buffer<float>& cuts) const {
    cuts.assign(round_up(rows.squared_lengths.size(), padding), 0);
    values.assign(cuts.size() * width_, 0);
    parallel_for(rows.squared_lengths.size(), 2048, [&](std::size_t begin, std::size_t end, int) {
      for (std::size_t row = begin; row < end; ++row) {
        float* out = values.data() + row / stride * stride * width_ + row % stride;
        const double length = rows.squared_lengths[row];
        double rest = length;
        for (std::size_t axis = 0; axis < count_; ++axis) {
          const float value = rows.coordinates[row * count_ + axis];
          out[axis * stride] = value;
          rest -= double{value} * value;
        }
        out[count_ * stride] = static_cast<float>(std::sqrt(std::max(rest, 0.0) + slack_ * length));
        cuts[row] = static_cast<float>((length * (1 - slack_) - allowed) / 2);
      }
    });
  }

  std::size_t count_;
  std::size_t width_;
  double slack_;
  FloatTileKernel kernel_ = best_kernels().float_tile;
  Buffer<float> queries_;
  Buffer<float> panels_;
  Buffer<float> query_cuts_;
  Buffer<float> row_cuts_;
};

}  // namespace

std::unique_ptr<Sieve> make_axes_sieve(const VectorSet& queries, const VectorSet& data,
                                       const PrincipalAxes& axes, double square,
                                       const Progress& progress) {
  const auto reduce = [&](const VectorSet& set) {
    return axes.count == 0 ? centre_rows(set, axes.mean) : project(set, axes, progress);
  };
  const auto fits = [](const Projected& rows) {
    return std::ranges::all_of(rows.squared_lengths, [](double s) { return s < kLargestSquare; });
  };
  auto sieve = std::make_unique<AxesSieve>(axes, data.dimension());
  Projected rows = reduce(queries);
  if (!fits(rows)) return nullptr;
  sieve->set_queries(rows, square);
  if (&queries != &data) rows = reduce(data);
  if (!fits(rows)) return nullptr;
  sieve->set_data(rows);
  return sieve;
}

}  // namespace joinscope
