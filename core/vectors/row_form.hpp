#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace joinscope {

/// The types in which a matrix holds its numbers.
enum class ElementType : std::uint8_t { kUint8, kFloat32, kFloat16, kBfloat16, kInt8, kBits };
inline constexpr std::size_t kElementTypes = 6;
std::string_view name_of(ElementType type);

float from_half(std::uint16_t half);
float from_bfloat(std::uint16_t upper);
/// The half float of this value, if there is one.
std::uint16_t to_half(float value);

/// One over a row's length, as a sum of two floats. It is 0 for a zero row.
struct RowScale {
  float high = 0;
  float low = 0;
};

/// How a row's numbers lie in its bytes. Bits are packed, the highest of a byte first. Half floats,
/// bfloat16 and signed bytes are followed by a RowScale, so that the same bytes also serve as the
/// row of length 1.
struct RowForm {
  ElementType type = ElementType::kFloat32;
  std::size_t dimension = 0;
  /// The numbers count as multiplied by their RowScale.
  bool scaled = false;

  /// Unsigned bytes and floats, which all files and libraries take.
  [[nodiscard]] bool is_plain() const { return type <= ElementType::kFloat32; }
  [[nodiscard]] bool has_scale() const { return !is_plain() && type != ElementType::kBits; }
  /// Of a row's numbers, and of the whole row.
  [[nodiscard]] std::size_t number_bytes() const;
  [[nodiscard]] std::size_t bytes() const {
    return number_bytes() + (has_scale() ? sizeof(RowScale) : 0);
  }
  /// The plain form that holds the same numbers.
  [[nodiscard]] RowForm plain() const;

  [[nodiscard]] float value(const std::byte* row, std::size_t axis) const;
  void decode(const std::byte* rows, std::span<float> values) const;
  /// Writes whole rows, unscaled. False unless this form holds them exactly, and they are finite.
  [[nodiscard]] bool encode(std::span<const float> values, std::byte* rows) const;
  /// The same for numbers that are of this type already.
  [[nodiscard]] bool take(std::span<const std::byte> numbers, std::byte* rows) const;

  bool operator==(const RowForm&) const = default;
};

}  // namespace joinscope
