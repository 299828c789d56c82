#include "core/io/bytes/number_type.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

namespace joinscope {
namespace {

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

template <class T>
float cast_to_float(T value) {
  return static_cast<float>(value);
}

template <class T, float (*convert)(T) = cast_to_float<T>>
void convert_all(const char* stored, std::span<float> out) {
  for (std::size_t i = 0; i < out.size(); ++i) {
    T value;
    std::memcpy(&value, stored + i * sizeof(T), sizeof(T));
    out[i] = convert(value);
  }
}

void copy_all(const char* stored, std::span<float> out) {
  std::memcpy(out.data(), stored, out.size_bytes());
}

struct ScalarTraits {
  std::string_view name;
  std::size_t size;
  void (*convert)(const char* stored, std::span<float> out);
};

const ScalarTraits& traits_of(Scalar scalar) {
  static constexpr std::array<ScalarTraits, 12> kTraits{{
      {"uint8", 1, convert_all<std::uint8_t>},
      {"int8", 1, convert_all<std::int8_t>},
      {"uint16", 2, convert_all<std::uint16_t>},
      {"int16", 2, convert_all<std::int16_t>},
      {"uint32", 4, convert_all<std::uint32_t>},
      {"int32", 4, convert_all<std::int32_t>},
      {"uint64", 8, convert_all<std::uint64_t>},
      {"int64", 8, convert_all<std::int64_t>},
      {"float16", 2, convert_all<std::uint16_t, from_half>},
      {"bfloat16", 2, convert_all<std::uint16_t, from_bfloat>},
      {"float32", 4, copy_all},
      {"float64", 8, convert_all<double, to_float>},
  }};
  return kTraits.at(static_cast<std::size_t>(scalar));
}

}  // namespace

std::string_view name_of(Scalar scalar) {
  return traits_of(scalar).name;
}

std::size_t size_of(Scalar scalar) {
  return traits_of(scalar).size;
}

float to_float(double value) {
  if (std::abs(value) > std::numeric_limits<float>::max()) {
    return std::numeric_limits<float>::infinity();
  }
  return static_cast<float>(value);
}

void to_floats(NumberType type, std::span<char> stored, std::span<float> out) {
  if (out.empty()) return;
  const ScalarTraits& traits = traits_of(type.scalar);
  if (type.big_endian) {
    for (std::size_t i = 0; i < out.size(); ++i) {
      std::ranges::reverse(stored.subspan(i * traits.size, traits.size));
    }
  }
  traits.convert(stored.data(), out);
}

}  // namespace joinscope
