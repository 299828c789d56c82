#include "core/vectors/kernels.hpp"

#include <gmock/gmock.h>

#include <array>

#include "core/support/random.hpp"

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
                            std::size_t dimension, double tolerance) {
  std::vector<const std::byte*> rows;
  for (std::size_t at = 0; at < values.size(); at += dimension) {
    rows.push_back(reinterpret_cast<const std::byte*>(values.data() + at));
  }
  std::vector<float> squares(rows.size());
  kernel(rows[0], rows.data(), rows.size(), dimension, squares.data());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    double plain = 0;
    for (std::size_t axis = 0; axis < dimension; ++axis) {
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
    expect_plain_distances(kernels().floats, random_numbers<float>(9 * dimension, -5, 5), dimension,
                           1e-5);
  }
}

TEST_P(EveryTarget, ByteDistancesEqualAPlainLoop) {
  for (const std::size_t dimension : kDimensions) {
    expect_plain_distances(kernels().bytes, random_numbers<std::uint8_t>(9 * dimension, 0, 256),
                           dimension, 0);
  }
}

TEST_P(EveryTarget, TheLargestByteDistanceDoesNotOverflow) {
  std::vector<std::uint8_t> values(kMaxDimension, 0);
  values.resize(2 * kMaxDimension, 255);
  expect_plain_distances(kernels().bytes, values, kMaxDimension, 0);
}

/// `group` axes of a row lie together in the panel. Whole numbers keep the float sums exact.
template <class Query, class Row, class Cut, class Kernel>
void expect_plain_tile(Kernel kernel, std::size_t width, std::size_t group) {
  const auto whole = random_numbers<std::uint8_t>(kTileQueries * width, 0, 256);
  const std::vector<Query> queries(whole.begin(), whole.end());
  const auto signed_whole = random_numbers<std::int8_t>(kPanelRows * width, -127, 127);
  const std::vector<Row> panel(signed_whole.begin(), signed_whole.end());
  const auto cuts = random_numbers<std::int16_t>(kTileQueries + kPanelRows, -9000, 9000);
  const std::vector<Cut> query_cuts(cuts.begin(), cuts.begin() + kTileQueries);
  const std::vector<Cut> row_cuts(cuts.begin() + kTileQueries, cuts.end());
  std::array<std::uint32_t, kTileQueries> masks{};
  kernel(queries.data(), panel.data(), width, query_cuts.data(), row_cuts.data(), masks.data());
  for (std::size_t q = 0; q < kTileQueries; ++q) {
    std::uint32_t expected = 0;
    for (std::size_t row = 0; row < kPanelRows; ++row) {
      int dot = 0;
      for (std::size_t axis = 0; axis < width; ++axis) {
        dot += whole[q * width + axis] *
               signed_whole[(axis / group * kPanelRows + row) * group + axis % group];
      }
      if (dot >= cuts[q] + cuts[kTileQueries + row]) expected |= 1U << row;
    }
    EXPECT_EQ(masks.at(q), expected) << "width " << width << ", query " << q;
  }
}

TEST_P(EveryTarget, TilesEqualAPlainLoop) {
  for (const std::size_t width : {4, 36, 128}) {
    expect_plain_tile<float, float, float>(kernels().float_tile, width + 1, 1);
    if (kernels().code_tile == nullptr) continue;
    expect_plain_tile<std::uint8_t, std::int8_t, std::int32_t>(kernels().code_tile, width, 4);
  }
}

INSTANTIATE_TEST_SUITE_P(Kernels, EveryTarget,
                         testing::Range<std::size_t>(0, supported_kernels().size()));

}  // namespace
}  // namespace joinscope
