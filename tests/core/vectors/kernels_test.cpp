#include "core/vectors/kernels.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/support/random.hpp"
#include "core/vectors/scaling.hpp"

namespace joinscope {
namespace {

constexpr std::array<std::size_t, 14> kDimensions{1,  2,  3,  15, 16,  17,  31,
                                                  33, 63, 64, 65, 127, 784, 1000};

template <class T>
std::vector<T> random_numbers(std::size_t count, double low, double high) {
  Random random(count);
  std::vector<T> numbers(count);
  for (T& number : numbers) number = static_cast<T>(low + (high - low) * random.uniform());
  return numbers;
}

/// From the first row to every row, itself included.
template <class T>
void expect_plain_distances(DistanceKernel kernel, const std::vector<T>& values,
                            std::size_t dimension, double tolerance, std::size_t unused = 0) {
  std::vector<const std::byte*> rows;
  for (std::size_t at = 0; at < values.size(); at += dimension) {
    rows.push_back(reinterpret_cast<const std::byte*>(values.data() + at));
  }
  std::vector<float> squares(rows.size());
  kernel(rows[0], rows.data(), rows.size(), dimension, squares.data());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    double plain = 0;
    for (std::size_t axis = 0; axis < dimension - unused; ++axis) {
      const double difference = static_cast<double>(values[axis]) - values[row * dimension + axis];
      plain += difference * difference;
    }
    EXPECT_NEAR(squares[row], static_cast<float>(plain), tolerance * plain) << dimension;
    float reversed = -1;
    kernel(rows[row], rows.data(), 1, dimension, &reversed);
    EXPECT_EQ(reversed, squares[row]) << dimension;
  }
}

class EveryTarget : public testing::TestWithParam<std::size_t> {
 protected:
  static const Kernels& kernels() { return supported_kernels()[GetParam()]; }
};

TEST_P(EveryTarget, FloatDistancesEqualAPlainLoop) {
  for (const std::size_t dimension : kDimensions) {
    expect_plain_distances(kernels().of({ElementType::kFloat32}).squares,
                           random_numbers<float>(9 * dimension, -5, 5), dimension, 1e-5);
  }
}

TEST_P(EveryTarget, ByteDistancesEqualAPlainLoop) {
  for (const std::size_t dimension : kDimensions) {
    expect_plain_distances(kernels().of({ElementType::kUint8}).squares,
                           random_numbers<std::uint8_t>(9 * dimension, 0, 256), dimension, 0);
  }
}

TEST_P(EveryTarget, TheLargestByteDistanceDoesNotOverflow) {
  std::vector<std::uint8_t> values(kMaxDimension, 0);
  values.resize(2 * kMaxDimension, 255);
  expect_plain_distances(kernels().of({ElementType::kUint8}).squares, values, kMaxDimension, 0);
}

TEST_P(EveryTarget, CompactRowsMeasureAsTheirFloatsDo) {
  using enum ElementType;
  const RowKernels& plain = kernels().of({kFloat32});
  for (const ElementType type : {kFloat16, kBfloat16, kInt8, kBits}) {
    for (const std::size_t dimension : kDimensions) {
      SCOPED_TRACE(std::string(name_of(type)) + " " + std::to_string(dimension));
      std::vector<float> values = random_numbers<float>(2 * dimension, -128, 128);
      // The step makes some half floats subnormal.
      const float step = type == kInt8 ? 1 : 0x1p-19F;
      for (float& value : values)
        value = type == kBits ? (value > 0 ? 1.0F : 0.0F) : std::floor(value) * step;
      RowForm form{type, dimension};
      Buffer<std::byte> rows(2 * form.bytes());
      ASSERT_TRUE(form.encode(values, rows.data()));
      for (int round = 0; round < (form.has_scale() ? 2 : 1); ++round, form.scaled = true) {
        const RowKernels& own = kernels().of(form);
        const std::byte* second = &rows[form.bytes()];
        std::vector<float> decoded(2 * dimension);
        own.decode(rows.data(), dimension, decoded.data());
        own.decode(second, dimension, &decoded[dimension]);
        const double length = form.scaled ? length_of(std::span(values).first(dimension)) : 1;
        for (std::size_t axis = 0; axis < dimension; ++axis) {
          ASSERT_NEAR(decoded[axis], values[axis] / length, form.scaled ? 2e-7 : 0);
          ASSERT_EQ(form.value(rows.data(), axis), static_cast<float>(values[axis] / length));
        }
        const auto* widened = reinterpret_cast<const std::byte*>(&decoded[dimension]);
        for (const auto kind : {&RowKernels::squares, &RowKernels::products}) {
          if (own.*kind == nullptr) continue;
          std::array<float, 2> results{};
          (own.*kind)(rows.data(), &second, 1, dimension, results.data());
          (plain.*kind)(reinterpret_cast<const std::byte*>(decoded.data()), &widened, 1, dimension,
                        &results[1]);
          EXPECT_EQ(results[0], results[1]);
        }
      }
    }
  }
}

TEST_P(EveryTarget, BytesThatEndInTheirLengthGiveTheSameDistances) {
  if (kernels().bytes_with_lengths == nullptr) {
    EXPECT_THAT(kernels().target, testing::Not(testing::AnyOf("AVX2", testing::EndsWith("VNNI"))));
    return;
  }
  for (const std::size_t width : {64UL, 128UL, 832UL, std::size_t{kMaxDimension}}) {
    auto values = random_numbers<std::uint8_t>(11 * width, 0, 256);
    std::fill_n(values.begin(), width, 255);
    std::fill_n(values.rbegin(), width, 0);
    for (std::uint8_t* row = values.data(); row != values.data() + values.size(); row += width) {
      const std::uint32_t length = std::inner_product(row, row + width - 4, row, 0U);
      std::memcpy(row + width - 4, &length, 4);
    }
    expect_plain_distances(kernels().bytes_with_lengths, values, width, 0, 4);
  }
}

TEST_P(EveryTarget, KeepingTheLeastKeysEqualsASort) {
  for (const std::size_t length : {kKeyBlock, 2 * kKeyBlock, 9 * kKeyBlock}) {
    std::vector<std::int64_t> list(length, INT64_MAX);
    std::vector<std::int64_t> all = list;
    for (const std::size_t count : {0, 1, 5, 40, 200}) {
      const auto offered = random_numbers<std::int64_t>(count, -1e15, 1e15);
      kernels().keep_least(list, offered);
      all.insert(all.end(), offered.begin(), offered.end());
      std::ranges::sort(all);
      EXPECT_THAT(list, testing::ElementsAreArray(all.data(), length));
    }
  }
}

/// A word holds one float or four codes. Whole numbers keep the float sums exact.
template <class Query, class Row, class Cut>
void expect_plain_tile(const TileKernels& kernel, std::size_t words, unsigned bits) {
  constexpr std::size_t kGroup = 4 / sizeof(Query);
  const std::size_t width = words * kGroup;
  const double limit = 1U << (bits - 1);
  auto whole = random_numbers<std::int8_t>(kTileQueries * width, -limit + 0.5, limit);
  auto unsigned_whole = random_numbers<std::uint8_t>(kPanelRows * width, 0, 2 * limit);
  // The largest codes side by side, which a sum of 16 bits must hold.
  std::fill_n(whole.begin(), width, limit - 1);
  std::fill_n(unsigned_whole.begin(), std::min(words, 2UL) * kGroup * kPanelRows, 2 * limit - 1);
  const std::vector<Query> queries(whole.begin(), whole.end());
  const std::vector<Row> panel(unsigned_whole.begin(), unsigned_whole.end());
  const auto cuts = random_numbers<std::int16_t>(kTileQueries + kPanelRows, -9000, 9000);
  const std::vector<Cut> all_cuts(cuts.begin(), cuts.end());
  const Tile tile{reinterpret_cast<const std::byte*>(queries.data()),
                  reinterpret_cast<const std::byte*>(panel.data()), words, all_cuts.data(),
                  all_cuts.data() + kTileQueries};
  std::array<std::uint32_t, kTileQueries> masks{};
  std::array<float, kTileQueries * kPanelRows> gaps{};
  kernel.masks(tile, masks.data());
  kernel.gaps(tile, gaps.data(), kPanelRows);
  for (std::size_t q = 0; q < kTileQueries; ++q) {
    std::uint32_t expected = 0;
    for (std::size_t row = 0; row < kPanelRows; ++row) {
      int gap = cuts[q] + cuts[kTileQueries + row];
      for (std::size_t axis = 0; axis < width; ++axis)
        gap -= whole[q * width + axis] *
               unsigned_whole[(axis / kGroup * kPanelRows + row) * kGroup + axis % kGroup];
      if (gap <= 0) expected |= 1U << row;
      EXPECT_EQ(gaps.at(q * kPanelRows + row), static_cast<float>(gap));
    }
    EXPECT_EQ(masks.at(q), expected) << "width " << width << ", query " << q;
  }
}

TEST_P(EveryTarget, TilesEqualAPlainLoop) {
  for (const std::size_t words : {2, 10, 32}) {
    expect_plain_tile<float, float, float>(kernels().float_tile, words + 1, 8);
    if (kernels().code_bits > 0)
      expect_plain_tile<std::int8_t, std::uint8_t, std::int32_t>(kernels().code_tile, words,
                                                                 kernels().code_bits);
  }
}

TEST_P(EveryTarget, ProductsEqualAPlainLoop) {
  for (const std::size_t dimension : kDimensions) {
    const auto values = random_numbers<float>(2 * dimension, -1, 1);
    const auto* other = reinterpret_cast<const std::byte*>(&values[dimension]);
    float distance = 0;
    kernels()
        .of({ElementType::kFloat32})
        .products(reinterpret_cast<const std::byte*>(values.data()), &other, 1, dimension,
                  &distance);
    EXPECT_NEAR(distance,
                1 - std::inner_product(values.data(), &values[dimension], &values[dimension], 0.0),
                1e-4);
  }
}

INSTANTIATE_TEST_SUITE_P(Kernels, EveryTarget,
                         testing::Range<std::size_t>(0, supported_kernels().size()));

}  // namespace
}  // namespace joinscope
