// Each side is rounded to centre + step * code. If q and y are within t, their rounded forms are
// within t + e(q) + e(y), where e is a row's rounding error; and for any share s that square is at
// most (1 + s) (t + e(q))^2 + (1 + 1/s) e(y)^2. Multiplied out, all but the codes' dot product
// belongs to the query alone or to the row alone.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "core/join/exact/pre_filter.hpp"
#include "core/support/random.hpp"
#include "core/vectors/fetch.hpp"

namespace joinscope {
namespace {

struct CodeScale {
  std::vector<float> centre;
  float step = 1;
};

float largest_code() {
  return static_cast<float>((1U << (best_kernels().code_bits - 1)) - 1);
}

/// The step suits all but the widest few rows, which are clipped and get a larger error.
CodeScale choose_scale(const VectorSet& set) {
  const VectorSet sample = set.gather(Random(1).sample(set.rows(), 512)).as_floats();
  const std::size_t dimension = set.dimension();
  CodeScale scale{std::vector<float>(dimension)};
  for (std::size_t i = 0; i < sample.floats().size(); ++i) {
    scale.centre[i % dimension] += sample.floats()[i] / static_cast<float>(sample.rows());
  }
  std::vector<float> widths(sample.rows());
  for (std::size_t i = 0; i < sample.floats().size(); ++i) {
    float& width = widths[i / dimension];
    width = std::max(width, std::abs(sample.floats()[i] - scale.centre[i % dimension]));
  }
  std::ranges::sort(widths);
  scale.step = widths[widths.size() * 49 / 50] / largest_code();
  return scale;
}

class CodeFilter : public PreFilter {
 public:
  CodeFilter(CodeScale query_scale, CodeScale data_scale, double square)
      : query_scale_(std::move(query_scale)),
        data_scale_(std::move(data_scale)),
        offset_(largest_code() + 1) {
    const std::size_t dimension = data_scale_.centre.size();
    words_ = round_up(dimension, 8) / 4;
    kernels_ = best_kernels().code_tile;
    unit_ = 2.0 * query_scale_.step * data_scale_.step;
    flipped_bits_ = 0x01010101U * static_cast<std::uint32_t>(offset_);
    kept_bits_ = 0x01010101U * (2 * static_cast<std::uint32_t>(offset_) - 1);
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      gap_.push_back(double{query_scale_.centre[axis]} - data_scale_.centre[axis]);
      gap_squared_ += gap_.back() * gap_.back();
    }
    symmetric_ = gap_squared_ == 0 && query_scale_.step == data_scale_.step;
    const double usual_error = data_scale_.step * std::sqrt(static_cast<double>(dimension) / 12);
    share_ = std::max(usual_error / (usual_error + std::sqrt(square)), 1e-4);
  }

 private:
  void encode_rows(const VectorSet& set, std::span<const RowId> rows, bool as_queries,
                   std::byte* words, RowTerms* terms) const override {
    std::vector<float> room;
    auto* codes = reinterpret_cast<std::int8_t*>(words);
    for (std::size_t i = 0; i < rows.size(); ++i, codes += 4 * words_) {
      if (i + 4 < rows.size()) fetch_row(set.row(rows[i + 4]), set.row_bytes());
      std::fill(codes + set.dimension(), codes + 4 * words_, 0);
      *terms++ = encode_row(set.block(rows[i], 1, room), as_queries, codes);
    }
  }

  RowTerms encode_row(std::span<const float> values, bool as_query, std::int8_t* codes) const {
    const CodeScale& scale = as_query ? query_scale_ : data_scale_;
    const auto [errors, lengths, squares, sum] = best_kernels().round_to_codes(
        values, scale.centre.data(), 1 / scale.step, offset_ - 1, codes);
    double along_gap = 0;
    if (gap_squared_ > 0) {
#pragma omp simd reduction(+ : along_gap)
      for (std::size_t axis = 0; axis < values.size(); ++axis)
        along_gap += gap_[axis] * codes[axis];
    }
    const double step = scale.step;
    // The last factors cover the float rounding of this very measurement.
    const float error = scale.step * (std::sqrt(errors) * 1.001F + std::sqrt(lengths) * 1e-6F);
    return {step * step * squares +
                (as_query ? gap_squared_ + 2 * step * along_gap : -2 * step * along_gap),
            error, static_cast<float>(sum)};
  }

  [[nodiscard]] Cut query_cut(const RowTerms& terms, double square) const override {
    // A kernel's square may lie a little under the true one.
    const double reach =
        std::sqrt(square) * (1 + 3e-7 * static_cast<double>(words_ + 2)) + terms.error;
    return as_cut((terms.own * (1 - 1e-9) - (1 + share_) * reach * reach) / unit_ +
                  double{offset_} * terms.sum);
  }
  [[nodiscard]] Cut row_cut(const RowTerms& terms) const override {
    return as_cut((terms.own - (1 + 1 / share_) * terms.error * terms.error) / unit_);
  }

  /// Dot products stay within 2^28, so a cut that is clamped from below passes everything, whatever
  /// is added to it. Clamping from above only lets more through.
  static Cut as_cut(double cut) {
    return std::bit_cast<Cut>(cut > -0x1p30 ? static_cast<std::int32_t>(std::min(cut, 0x1p29)) - 2
                                            : -(1 << 30));
  }

  CodeScale query_scale_;
  CodeScale data_scale_;
  /// A panel's codes stand this much higher.
  float offset_;
  double share_ = 1;
  std::vector<double> gap_;
  double gap_squared_ = 0;
};

}  // namespace

PreFilterPtr make_code_filter(const VectorSet& queries, const VectorSet& data, double square) {
  CodeScale data_scale = choose_scale(data);
  CodeScale query_scale = &queries == &data ? data_scale : choose_scale(queries);
  for (const float step : {query_scale.step, data_scale.step}) {
    if (std::isnan(step) || step < 1e-18F || step > 1e18F) return nullptr;
  }
  return std::make_shared<CodeFilter>(std::move(query_scale), std::move(data_scale), square);
}

}  // namespace joinscope
