#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/vectors/matrix.hpp"

namespace joinscope {

/// As NumPy names them.
std::string_view name_of(Scalar scalar);
std::optional<Scalar> scalar_named(std::string_view name);
std::size_t size_of(Scalar scalar);

/// How a file stores a number.
struct NumberType {
  Scalar scalar = Scalar::kFloat32;
  bool big_endian = false;

  bool operator==(const NumberType&) const = default;
};

/// Converts `out.size()` stored numbers, which need not be aligned. `stored` is used up.
void to_floats(NumberType type, std::span<char> stored, std::span<float> out);

void to_doubles(NumberType type, std::span<const char> stored, std::span<double> out);

/// Appends `value` as a little-endian number, if that type holds it exactly.
bool store_exactly(double value, Scalar scalar, std::string& out);

/// The type in which a matrix holds such numbers.
ElementType element_type_for(NumberType type);

/// Whether a float may not hold one exactly.
bool is_wide(Scalar scalar);

/// One stored number with all its digits: 20240101002 rather than 2.0240101e+10.
std::string number_as_text(NumberType type, std::span<const char> stored);
std::string number_as_text(double value);

/// The nearest float; infinite beyond their range.
inline float to_float(double value) {
  return std::abs(value) > std::numeric_limits<float>::max() ? HUGE_VALF
                                                             : static_cast<float>(value);
}

}  // namespace joinscope
