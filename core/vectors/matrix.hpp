#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/support/memory.hpp"

namespace joinscope {

using RowId = std::uint32_t;
inline constexpr RowId kNoRow = std::numeric_limits<RowId>::max();
inline constexpr std::size_t kMaxRows = std::numeric_limits<std::int32_t>::max();
inline constexpr std::size_t kMaxDimension = 65536;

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

/// The types in which files hold their numbers.
enum class Scalar : std::uint8_t {
  kUint8,
  kInt8,
  kUint16,
  kInt16,
  kUint32,
  kInt32,
  kUint64,
  kInt64,
  kFloat16,
  kBfloat16,
  kFloat32,
  kFloat64,
};

class DiskRows;

/// Immutable rows of finite numbers. Copies share the numbers.
class Matrix {
 public:
  Matrix(std::size_t dimension, Buffer<std::uint8_t> values);
  /// Keeps floats whatever their values: see narrowed().
  Matrix(std::size_t dimension, Buffer<float> values);
  /// Rows that RowForm::encode() has written.
  Matrix(const RowForm& form, Buffer<std::byte> rows);
  /// Without a copy of `values`, which `owner` keeps alive and which are finite.
  Matrix(const RowForm& form, std::span<const std::byte> values, std::shared_ptr<const void> owner);
  /// Rows that stay in a scratch file.
  explicit Matrix(const std::shared_ptr<const DiskRows>& file);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t dimension() const { return form_.dimension; }
  [[nodiscard]] const RowForm& form() const { return form_; }
  [[nodiscard]] ElementType element_type() const { return form_.type; }
  /// The type that the input had, where it is known.
  [[nodiscard]] std::optional<Scalar> source_type() const { return source_type_; }

  /// Null for rows in memory. On disk, block(), copy_row() and gather() read the file, and all else
  /// goes through a mapping of it, which is slow for many rows.
  [[nodiscard]] const DiskRows* on_disk() const { return on_disk_; }

  /// Consecutive rows as floats: in place if they are held so, and else converted into `room`.
  /// Code that reads through this does not depend on how or where the numbers are held.
  [[nodiscard]] std::span<const float> block(std::size_t first, std::size_t count,
                                             std::vector<float>& room) const;
  void copy_row(std::size_t index, std::span<float> out) const;
  /// One number, as exactly as it is known.
  [[nodiscard]] double value(std::size_t index, std::size_t axis) const {
    const std::size_t at = index * form_.dimension + axis;
    if (doubles_) return (*doubles_)[at];
    if (form_.type == ElementType::kFloat32) return reinterpret_cast<const float*>(values_)[at];
    return form_.value(row(index), axis);
  }

  /// The kernels read the rows where they lie.
  [[nodiscard]] std::size_t row_bytes() const { return row_bytes_; }
  [[nodiscard]] const std::byte* row(std::size_t index) const {
    return values_ + index * row_bytes_;
  }
  /// The bytes of consecutive rows: in place, or read from disk into `room`.
  [[nodiscard]] std::span<const std::byte> stored(std::size_t first, std::size_t count,
                                                  Buffer<std::byte>& room) const;
  /// All the numbers. Each throws std::logic_error unless it fits element_type().
  [[nodiscard]] std::span<const std::uint8_t> bytes() const;
  [[nodiscard]] std::span<const float> floats() const;

  /// The numbers as their file had them, where floats lose digits that matter; else empty.
  [[nodiscard]] std::span<const double> doubles() const;
  /// No row of floats lies farther than this from its row of doubles.
  [[nodiscard]] double rounding() const { return rounding_; }
  /// The length of the longest row; computed once.
  [[nodiscard]] double longest() const;
  /// Of its shape and its numbers in their plain form; computed on each call.
  [[nodiscard]] std::uint64_t content_hash() const;

  [[nodiscard]] Matrix with_source_type(std::optional<Scalar> type) const;
  /// `values` are the numbers that this matrix's were rounded from. Throws Error if they are not.
  [[nodiscard]] Matrix with_doubles(Buffer<double> values) const;
  /// As bytes if that changes no value.
  [[nodiscard]] Matrix narrowed() const;
  [[nodiscard]] Matrix as_floats() const;
  [[nodiscard]] Matrix as_plain() const;
  /// Nothing unless that type holds all its numbers exactly. A copy that does not fit in memory
  /// goes to disk where a MemoryLimit allows it.
  [[nodiscard]] std::optional<Matrix> as_type(ElementType type) const;
  /// The same bytes, read in another form of the same size.
  [[nodiscard]] Matrix read_as(const RowForm& form) const;
  /// These rows in this order.
  [[nodiscard]] Matrix gather(std::span<const RowId> chosen) const;
  /// Shares their numbers.
  [[nodiscard]] Matrix first_rows(std::size_t count) const;
  /// With the rows of `more`, which has the same dimension, below its own.
  [[nodiscard]] Matrix stacked(const Matrix& more) const;

  /// Its floats, for changing them in place. Empty if anything else depends on them.
  std::span<float> unshared_floats();

 private:
  template <class T>
  Matrix(const RowForm& form, std::shared_ptr<Buffer<T>> stored);

  RowForm form_;
  std::size_t row_bytes_;
  std::size_t rows_ = 0;
  const std::byte* values_;
  std::shared_ptr<const void> storage_;
  const DiskRows* on_disk_ = nullptr;
  bool is_borrowed_ = true;
  std::optional<Scalar> source_type_;
  std::shared_ptr<const Buffer<double>> doubles_;
  double rounding_ = 0;
  std::shared_ptr<std::atomic<double>> longest_ = std::make_shared<std::atomic<double>>(-1);
};

}  // namespace joinscope
