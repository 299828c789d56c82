#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/join/exact/pre_filter.hpp"

namespace joinscope {
namespace {

constexpr double kLargestSquare = 1e36;

/// A pair passes if |q|^2 + |y|^2 - 2 * bound <= square, or under the inner product if
/// 1 - bound <= square. Moving all but the bound to the right gives a cut that is the sum of one
/// number for the query and one for the row.
class AxesFilter : public PreFilter {
 public:
  AxesFilter(const PrincipalAxes& axes, bool of_products)
      : projector_(axes),
        count_(axes.count == 0 ? axes.mean.size() : axes.count),
        of_products_(of_products),
        // Covers the worst rounding of the projection, of the axes, of the tile's sum and of the
        // kernel whose squares it is held against.
        slack_(3 * std::numeric_limits<float>::epsilon() *
               static_cast<double>(axes.mean.size() + count_ + 9) *
               std::sqrt(static_cast<double>(axes.count) + 1)) {
    words_ = count_ + 1;
    kernels_ = best_kernels().float_tile;
    unit_ = 2;
  }

 private:
  void encode_rows(const VectorSet& set, std::span<const RowId> rows, bool /*as_queries*/,
                   std::byte* words, RowTerms* terms) const override {
    std::vector<float> coordinates(rows.size() * count_);
    std::vector<double> lengths(rows.size());
    projector_.project(set, rows, coordinates.data(), lengths.data());
    for (std::size_t i = 0; i < rows.size(); ++i, words += 4 * words_) {
      // A row that is too long for floats passes every test.
      if (!(lengths[i] < kLargestSquare)) {
        std::memset(words, 0, 4 * words_);
        terms[i] = {-HUGE_VAL};
        continue;
      }
      double rest = lengths[i];
      for (const float value : std::span(coordinates).subspan(i * count_, count_))
        rest -= double{value} * value;
      const auto last =
          static_cast<float>(std::sqrt(std::max(rest, 0.0) + slack_ * lengths[i] + kUnderflow));
      std::memcpy(words, &coordinates[i * count_], 4 * count_);
      std::memcpy(words + 4 * count_, &last, 4);
      terms[i] = {lengths[i] * ((of_products_ ? 0 : 1) - slack_) / 2};
    }
  }

  void drop_allowance(std::byte* words, RowTerms& terms) const override {
    float rest = 0;
    std::memcpy(&rest, words + 4 * count_, 4);
    std::memset(words + 4 * count_, 0, 4);
    if (!of_products_) terms.own -= double{rest} * rest / 2;
  }

  [[nodiscard]] Cut query_cut(const RowTerms& terms, double square) const override {
    const double allowed =
        of_products_ ? square - 1 + slack_ * (1 + std::abs(square)) : square * (1 + slack_) / 2;
    return as_cut(terms.own - allowed - kUnderflow);
  }
  [[nodiscard]] Cut row_cut(const RowTerms& terms) const override { return as_cut(terms.own); }

  static Cut as_cut(double cut) {
    return std::bit_cast<Cut>(cut > -16 * kLargestSquare
                                  ? static_cast<float>(std::min(cut, 16 * kLargestSquare))
                                  : -HUGE_VALF);
  }

  static constexpr double kUnderflow = 1e-30;

  Projector projector_;
  std::size_t count_;
  bool of_products_;
  double slack_;
};

}  // namespace

PreFilterPtr make_axes_filter(PrincipalAxes axes, Metric metric) {
  // A shift keeps distances, but not products.
  const bool of_products = metric->score == Score::kOneLessProduct;
  if (of_products) std::ranges::fill(axes.mean, 0.0F);
  return std::make_shared<AxesFilter>(axes, of_products);
}

}  // namespace joinscope
