#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "core/vectors/kernels.hpp"
#include "core/vectors/matrix.hpp"
#include "core/vectors/scaling.hpp"

namespace joinscope {
namespace {

template <class T>
T number_at(const std::byte* row, std::size_t index) {
  T number;
  std::memcpy(&number, row + index * sizeof(T), sizeof(T));
  return number;
}

/// False where the row is not finite, or so long or short that floats would lose its scale's
/// digits.
bool write_scale(std::span<const float> values, std::byte* place) {
  const double length = length_of(values);
  if (length != 0 && (std::isnan(length) || length < 0x1p-60 || length > 0x1p60)) return false;
  const double inverse = length == 0 ? 0 : 1 / length;
  const auto high = static_cast<float>(inverse);
  const RowScale scale{high, static_cast<float>(inverse - high)};
  std::memcpy(place, &scale, sizeof scale);
  return true;
}

/// `narrow` gives a value's stored form, and `widen` the value of that.
template <class Narrow, class Widen>
bool store_numbers(std::span<const float> values, std::byte* row, Narrow narrow, Widen widen) {
  for (const float value : values) {
    const auto stored = narrow(value);
    if (static_cast<float>(widen(stored)) != value) return false;
    std::memcpy(row, &stored, sizeof stored);
    row += sizeof stored;
  }
  return true;
}

template <class T>
T whole_number_near(float value) {
  return value >= -128 && value <= 255 ? static_cast<T>(static_cast<int>(value)) : T{};
}

bool encode_numbers(ElementType type, std::span<const float> values, std::byte* row) {
  switch (type) {
    case ElementType::kUint8:
      return store_numbers(values, row, whole_number_near<std::uint8_t>, std::identity());
    case ElementType::kInt8:
      return store_numbers(values, row, whole_number_near<std::int8_t>, std::identity());
    case ElementType::kFloat16:
      return store_numbers(values, row, to_half, from_half);
    case ElementType::kBfloat16:
      return store_numbers(
          values, row,
          [](float value) {
            return static_cast<std::uint16_t>(std::bit_cast<std::uint32_t>(value) >> 16U);
          },
          from_bfloat);
    case ElementType::kFloat32:
      std::memcpy(row, values.data(), values.size_bytes());
      return std::ranges::all_of(values, [](float value) { return std::isfinite(value); });
    case ElementType::kBits:
      std::fill_n(row, (values.size() + 7) / 8, std::byte{0});
      for (std::size_t axis = 0; axis < values.size(); ++axis) {
        if (values[axis] != 0 && values[axis] != 1) return false;
        if (values[axis] == 1) row[axis / 8] |= std::byte{0x80} >> axis % 8;
      }
  }
  return true;
}

}  // namespace

std::string_view name_of(ElementType type) {
  constexpr std::array<std::string_view, kElementTypes> kNames{"uint8",    "float32", "float16",
                                                               "bfloat16", "int8",    "bit"};
  return kNames.at(static_cast<std::size_t>(type));
}

float from_half(std::uint16_t half) {
  const std::uint32_t sign = (half & 0x8000U) << 16U;
  const std::uint32_t rest = (half & 0x7FFFU) << 13U;
  if ((half & 0x7C00U) == 0x7C00U) return std::bit_cast<float>(sign | 0x7F800000U | rest);
  // The product moves the exponent to a float's bias, for subnormal halves too.
  return std::bit_cast<float>(sign | rest) * 0x1p112F;
}

float from_bfloat(std::uint16_t upper) {
  return std::bit_cast<float>(std::uint32_t{upper} << 16U);
}

std::uint16_t to_half(float value) {
  const auto bits = std::bit_cast<std::uint32_t>(value * 0x1p-112F);
  return static_cast<std::uint16_t>((bits >> 16U & 0x8000U) | (bits >> 13U & 0x7FFFU));
}

std::size_t RowForm::number_bytes() const {
  constexpr std::array<std::size_t, kElementTypes> kBits{8, 32, 16, 16, 8, 1};
  return (dimension * kBits.at(static_cast<std::size_t>(type)) + 7) / 8;
}

RowForm RowForm::plain() const {
  const bool whole = type == ElementType::kUint8 || type == ElementType::kBits;
  return {whole ? ElementType::kUint8 : ElementType::kFloat32, dimension};
}

float RowForm::value(const std::byte* row, std::size_t axis) const {
  float number = 0;
  switch (type) {
    case ElementType::kUint8:
      return number_at<std::uint8_t>(row, axis);
    case ElementType::kFloat32:
      return number_at<float>(row, axis);
    case ElementType::kBits:
      return std::to_integer<std::uint8_t>(row[axis / 8] >> (7 - axis % 8) & std::byte{1});
    case ElementType::kFloat16:
      number = from_half(number_at<std::uint16_t>(row, axis));
      break;
    case ElementType::kBfloat16:
      number = from_bfloat(number_at<std::uint16_t>(row, axis));
      break;
    case ElementType::kInt8:
      number = number_at<std::int8_t>(row, axis);
  }
  if (!scaled) return number;
  const auto scale = number_at<RowScale>(row + number_bytes(), 0);
  return std::fma(number, scale.high, number * scale.low);
}

void RowForm::decode(const std::byte* rows, std::span<float> values) const {
  const DecodeKernel kernel = best_kernels().of(*this).decode;
  const std::size_t step = bytes();
  for (std::size_t at = 0; at < values.size(); at += dimension, rows += step)
    kernel(rows, dimension, &values[at]);
}

bool RowForm::encode(std::span<const float> values, std::byte* rows) const {
  for (std::size_t at = 0; at < values.size(); at += dimension, rows += bytes()) {
    const std::span<const float> row = values.subspan(at, dimension);
    if (!encode_numbers(type, row, rows)) return false;
    if (has_scale() && !write_scale(row, rows + number_bytes())) return false;
  }
  return true;
}

bool RowForm::take(std::span<const std::byte> numbers, std::byte* rows) const {
  const std::size_t size = number_bytes();
  std::vector<float> values(has_scale() ? dimension : 0);
  for (std::size_t at = 0; at < numbers.size(); at += size, rows += bytes()) {
    std::memcpy(rows, &numbers[at], size);
    if (!has_scale()) continue;
    // Without half floats of its own, a CPU decodes infinity as a large number.
    const auto is_special = [&](std::size_t axis) {
      return (number_at<std::uint16_t>(rows, axis) & 0x7C00U) == 0x7C00U;
    };
    unsigned special = 0;
    const std::size_t halves = type == ElementType::kFloat16 ? dimension : 0;
#pragma omp simd reduction(| : special)
    for (std::size_t axis = 0; axis < halves; ++axis) special |= is_special(axis) ? 1U : 0U;
    RowForm{type, dimension}.decode(rows, values);
    if (special != 0 || !write_scale(values, rows + size)) return false;
  }
  return true;
}

}  // namespace joinscope
