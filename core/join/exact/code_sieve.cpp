// Each side is rounded to centre + step * code. If q and y are within t, their rounded forms are
// within t + e(q) + e(y), where e is a row's rounding error; and that square is at most
// t^2 + s(q) + s(y) with s = 2 t e + 2 e^2. Multiplied out, all but the codes' dot product belongs
// to the query alone or to the row alone.
#include <algorithm>
#include <cmath>

#include "core/join/exact/sieve.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr float kLargestCode = 127;

struct CodeScale {
  std::vector<float> centre;
  float step = 1;
};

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
  scale.step = widths[widths.size() * 49 / 50] / kLargestCode;
  return scale;
}

struct CodedRow {
  /// An upper bound on the distance between the row and its rounded form.
  double error;
  double code_squares;
  double code_sum;
  /// The dot product of the codes and the gap between the two centres.
  double along_gap;
};

CodedRow encode_row(std::span<const float> values, const CodeScale& scale,
                    std::span<const double> gap, std::span<std::int32_t> codes) {
  const float inverse = 1 / scale.step;
  const float* centre = scale.centre.data();
  float errors = 0;
  float lengths = 0;
  std::int32_t squares = 0;
  std::int32_t sum = 0;
#pragma omp simd reduction(+ : errors, lengths, squares, sum)
  for (std::size_t axis = 0; axis < values.size(); ++axis) {
    const float exact = (values[axis] - centre[axis]) * inverse;
    const float low = exact > -kLargestCode ? exact : -kLargestCode;
    const float clipped = low < kLargestCode ? low : kLargestCode;
    const std::int32_t code = static_cast<std::int32_t>(clipped + 128.5F) - 128;
    const float error = exact - static_cast<float>(code);
    errors += error * error;
    lengths += exact * exact;
    squares += code * code;
    sum += code;
    codes[axis] = code;
  }
  double along_gap = 0;
#pragma omp simd reduction(+ : along_gap)
  for (std::size_t axis = 0; axis < values.size(); ++axis) along_gap += gap[axis] * codes[axis];
  // The last factors cover the float rounding of this very measurement.
  const double error = std::sqrt(double{errors}) * 1.001 + std::sqrt(double{lengths}) * 1e-6;
  return {scale.step * error, static_cast<double>(squares), static_cast<double>(sum), along_gap};
}

/// Dot products stay within 2^28, so a cut that is clamped from below passes everything, whatever
/// is added to it. Clamping from above only lets more through.
std::int32_t whole_cut(double cut) {
  if (!(cut > -0x1p30)) return -(1 << 30);
  return static_cast<std::int32_t>(std::min(std::floor(cut) - 1, 0x1p29));
}

class CodeSieve : public Sieve {
 public:
  CodeSieve(CodeScale query_scale, CodeScale data_scale, double square)
      : query_scale_(std::move(query_scale)),
        data_scale_(std::move(data_scale)),
        square_(square),
        unit_(2.0 * query_scale_.step * data_scale_.step),
        width_(round_up(data_scale_.centre.size(), 4)) {
    for (std::size_t axis = 0; axis < data_scale_.centre.size(); ++axis) {
      gap_.push_back(double{query_scale_.centre[axis]} - data_scale_.centre[axis]);
      gap_squared_ += gap_.back() * gap_.back();
    }
  }

  void test(std::size_t tile, std::size_t panel, std::uint32_t* masks) const override {
    kernel_(queries_.data() + tile * kTileQueries * width_,
            panels_.data() + panel * kPanelRows * width_, width_,
            query_cuts_.data() + tile * kTileQueries, row_cuts_.data() + panel * kPanelRows, masks);
  }

  /// The kernel wants one side unsigned, so queries are stored 128 higher.
  void set_queries(const VectorSet& set, const Progress& progress) {
    query_cuts_.assign(round_up(set.rows(), kTileQueries), 0);
    queries_.assign(query_cuts_.size() * width_, 0);
    encode(set, query_scale_, progress, [&](std::size_t row, const CodedRow& coded, auto codes) {
      const double step = query_scale_.step;
      const double length =
          gap_squared_ + 2 * step * coded.along_gap + step * step * coded.code_squares;
      query_cuts_[row] = whole_cut((length * (1 - 1e-9) - square_ - slack(coded)) / unit_);
      std::ranges::transform(codes, queries_.data() + row * width_, [](std::int32_t code) {
        return static_cast<std::uint8_t>(code + 128);
      });
    });
  }

  void set_data(const VectorSet& set, const Progress& progress) {
    row_cuts_.assign(round_up(set.rows(), kPanelRows), 0);
    require_memory(static_cast<double>(row_cuts_.size() * width_), "the exact join");
    panels_.resize(row_cuts_.size() * width_);
    std::fill_n(panels_.rbegin(), kPanelRows * width_, 0);
    encode(set, data_scale_, progress, [&](std::size_t row, const CodedRow& coded, auto codes) {
      const double step = data_scale_.step;
      const double own = step * step * coded.code_squares - 2 * step * coded.along_gap;
      row_cuts_[row] = whole_cut((own - slack(coded)) / unit_ + 128 * coded.code_sum);
      std::int8_t* out =
          panels_.data() + row / kPanelRows * kPanelRows * width_ + row % kPanelRows * 4;
      for (std::size_t axis = 0; axis < codes.size(); ++axis) {
        out[axis / 4 * 4 * kPanelRows + axis % 4] = static_cast<std::int8_t>(codes[axis]);
      }
    });
  }

 private:
  [[nodiscard]] double slack(const CodedRow& coded) const {
    return 2 * coded.error * (std::sqrt(square_) + coded.error);
  }

  template <class Store>
  void encode(const VectorSet& set, const CodeScale& scale, const Progress& progress, Store store) {
    const auto encode_rows = [&](std::size_t begin, std::size_t end, int) {
      std::vector<float> values(set.dimension());
      std::vector<std::int32_t> codes(width_);
      for (std::size_t row = begin; row < end; ++row) {
        set.copy_row(row, values);
        store(row, encode_row(values, scale, gap_, codes), std::span(codes));
      }
    };
    parallel_for(set.rows(), 1024, encode_rows, progress);
  }

  CodeScale query_scale_;
  CodeScale data_scale_;
  double square_;
  double unit_;
  std::size_t width_;
  std::vector<double> gap_;
  double gap_squared_ = 0;
  CodeTileKernel kernel_ = best_kernels().code_tile;
  Buffer<std::uint8_t> queries_;
  Buffer<std::int8_t> panels_;
  Buffer<std::int32_t> query_cuts_;
  Buffer<std::int32_t> row_cuts_;
};

}  // namespace

std::unique_ptr<Sieve> make_code_sieve(const VectorSet& queries, const VectorSet& data,
                                       double square, const Progress& progress) {
  CodeScale query_scale = choose_scale(queries);
  CodeScale data_scale = choose_scale(data);
  for (const float step : {query_scale.step, data_scale.step}) {
    if (std::isnan(step) || step < 1e-18F || step > 1e18F) return nullptr;
  }
  auto sieve = std::make_unique<CodeSieve>(std::move(query_scale), std::move(data_scale), square);
  sieve->set_queries(queries, progress);
  sieve->set_data(data, progress);
  return sieve;
}

}  // namespace joinscope
