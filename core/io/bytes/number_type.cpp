#include "core/io/bytes/number_type.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

namespace joinscope {
namespace {

template <class T>
float cast_to_float(T value) {
  return static_cast<float>(value);
}

template <class T, class Out, float (*convert)(T)>
void convert_all(const char* stored, std::span<Out> out) {
  if constexpr (std::is_same_v<T, Out>) {
    std::memcpy(out.data(), stored, out.size_bytes());
    return;
  }
  for (std::size_t i = 0; i < out.size(); ++i) {
    T value;
    std::memcpy(&value, stored + i * sizeof(T), sizeof(T));
    if constexpr (std::is_same_v<Out, double> && sizeof(T) >= 4) {
      out[i] = static_cast<double>(value);
    } else {
      out[i] = convert(value);
    }
  }
}

/// The nearest that it can be cast to. The caller checks whether that is the same number.
template <class T>
void store_as(double value, std::string& out) {
  constexpr auto kMost = static_cast<double>(std::numeric_limits<T>::max());
  const bool fits = value >= static_cast<double>(std::numeric_limits<T>::lowest()) &&
                    (std::is_floating_point_v<T> ? value <= kMost : value < kMost + 1);
  const T number = fits ? static_cast<T>(value) : T{};
  out.append(reinterpret_cast<const char*>(&number), sizeof number);
}

struct ScalarTraits {
  std::string_view name;
  std::size_t size;
  void (*to_floats)(const char* stored, std::span<float> out);
  void (*to_doubles)(const char* stored, std::span<double> out);
  void (*store)(double value, std::string& out);
};

template <class T, float (*convert)(T) = cast_to_float<T>>
constexpr ScalarTraits traits_for(std::string_view name) {
  return {name, sizeof(T), convert_all<T, float, convert>, convert_all<T, double, convert>,
          store_as<T>};
}

void swap_byte_order(std::span<char> stored, std::size_t size) {
  for (std::size_t at = 0; at + size <= stored.size(); at += size) {
    std::ranges::reverse(stored.subspan(at, size));
  }
}

const ScalarTraits& traits_of(Scalar scalar) {
  static constexpr std::array<ScalarTraits, 12> kTraits{{
      traits_for<std::uint8_t>("uint8"),
      traits_for<std::int8_t>("int8"),
      traits_for<std::uint16_t>("uint16"),
      traits_for<std::int16_t>("int16"),
      traits_for<std::uint32_t>("uint32"),
      traits_for<std::int32_t>("int32"),
      traits_for<std::uint64_t>("uint64"),
      traits_for<std::int64_t>("int64"),
      traits_for<std::uint16_t, from_half>("float16"),
      traits_for<std::uint16_t, from_bfloat>("bfloat16"),
      traits_for<float>("float32"),
      traits_for<double, to_float>("float64"),
  }};
  return kTraits.at(static_cast<std::size_t>(scalar));
}

}  // namespace

std::string_view name_of(Scalar scalar) {
  return traits_of(scalar).name;
}

std::optional<Scalar> scalar_named(std::string_view name) {
  for (int number = 0; number <= static_cast<int>(Scalar::kFloat64); ++number) {
    if (name_of(static_cast<Scalar>(number)) == name) return static_cast<Scalar>(number);
  }
  return std::nullopt;
}

std::size_t size_of(Scalar scalar) {
  return traits_of(scalar).size;
}

void to_floats(NumberType type, std::span<char> stored, std::span<float> out) {
  if (out.empty()) return;
  const ScalarTraits& traits = traits_of(type.scalar);
  if (type.big_endian) swap_byte_order(stored, traits.size);
  traits.to_floats(stored.data(), out);
}

void to_doubles(NumberType type, std::span<const char> stored, std::span<double> out) {
  if (out.empty()) return;
  const ScalarTraits& traits = traits_of(type.scalar);
  if (!type.big_endian) return traits.to_doubles(stored.data(), out);
  std::vector<char> swapped(stored.begin(), stored.end());
  swap_byte_order(swapped, traits.size);
  traits.to_doubles(swapped.data(), out);
}

bool store_exactly(double value, Scalar scalar, std::string& out) {
  if (scalar == Scalar::kFloat16) {
    store_as<std::uint16_t>(to_half(to_float(value)), out);
  } else {
    traits_of(scalar).store(value, out);
  }
  double stored = 0;
  to_doubles({scalar}, std::span(out).last(size_of(scalar)), {&stored, 1});
  return stored == value;
}

ElementType element_type_for(NumberType type) {
  if (type.scalar == Scalar::kUint8) return ElementType::kUint8;
  if (type.scalar == Scalar::kInt8) return ElementType::kInt8;
  if (type.scalar == Scalar::kFloat16) return ElementType::kFloat16;
  return type.scalar == Scalar::kBfloat16 ? ElementType::kBfloat16 : ElementType::kFloat32;
}

bool is_wide(Scalar scalar) {
  return size_of(scalar) >= 4 && scalar != Scalar::kFloat32;
}

std::string number_as_text(double value) {
  const bool whole = std::abs(value) < 1e20 && value == std::trunc(value);
  return whole ? fmt::format("{:.0f}", value) : fmt::to_string(value);
}

std::string number_as_text(NumberType type, std::span<const char> stored) {
  if (type.scalar == Scalar::kUint64 || type.scalar == Scalar::kInt64) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, stored.data(), sizeof bits);
    if (type.big_endian) bits = __builtin_bswap64(bits);
    return type.scalar == Scalar::kUint64 ? std::to_string(bits)
                                          : std::to_string(static_cast<std::int64_t>(bits));
  }
  double value = 0;
  to_doubles(type, stored, {&value, 1});
  const bool short_form = !is_wide(type.scalar) && value != std::trunc(value);
  return short_form ? fmt::to_string(static_cast<float>(value)) : number_as_text(value);
}

}  // namespace joinscope
