#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "core/io/bytes/number_type.hpp"
#include "core/support/error.hpp"

namespace joinscope {

template <class T>
constexpr Scalar scalar_of() {
  static_assert(std::is_arithmetic_v<T> && !std::is_same_v<T, bool>);
  constexpr bool kSigned = std::is_signed_v<T>;
  if (std::is_floating_point_v<T>) return sizeof(T) == 4 ? Scalar::kFloat32 : Scalar::kFloat64;
  if (sizeof(T) == 1) return kSigned ? Scalar::kInt8 : Scalar::kUint8;
  if (sizeof(T) == 2) return kSigned ? Scalar::kInt16 : Scalar::kUint16;
  if (sizeof(T) == 4) return kSigned ? Scalar::kInt32 : Scalar::kUint32;
  return kSigned ? Scalar::kInt64 : Scalar::kUint64;
}

/// Numbers of any one type, as a .npy file holds them.
struct Array {
  Scalar scalar = Scalar::kUint8;
  std::vector<std::uint64_t> axes;
  std::vector<char> bytes;

  /// From a vector or span of numbers; a matrix if `columns` is above 1.
  template <class Values>
  static Array of(const Values& values, std::size_t columns = 1) {
    const auto* first = reinterpret_cast<const char*>(values.data());
    Array array{scalar_of<typename Values::value_type>(),
                {values.size() / columns},
                {first, first + std::span(values).size_bytes()}};
    if (columns > 1) array.axes.push_back(columns);
    return array;
  }

  /// Throws Error if it holds another type.
  template <class T>
  [[nodiscard]] std::vector<T> values() const {
    if (scalar != scalar_of<T>()) throw Error("a saved array is not of the type that it should be");
    std::vector<T> result(bytes.size() / sizeof(T));
    if (!result.empty()) std::memcpy(result.data(), bytes.data(), result.size() * sizeof(T));
    return result;
  }

  bool operator==(const Array&) const = default;
};

}  // namespace joinscope
