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
enum class ElementType : std::uint8_t { kUint8, kFloat32 };
std::string_view name_of(ElementType type);

/// The types in which files hold theirs.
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

/// Whether all are whole numbers from 0 to 255.
bool fit_in_bytes(std::span<const float> values);

class DiskRows;

/// Immutable rows of finite numbers. Copies share the numbers.
class Matrix {
 public:
  Matrix(std::size_t dimension, Buffer<std::uint8_t> values);
  /// Keeps floats whatever their values: see narrowed().
  Matrix(std::size_t dimension, Buffer<float> values);
  /// Without a copy of `values`, which `owner` keeps alive and which are finite.
  Matrix(std::size_t dimension, ElementType type, std::span<const std::byte> values,
         std::shared_ptr<const void> owner);
  /// Floats that stay in a scratch file.
  explicit Matrix(const std::shared_ptr<const DiskRows>& file);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] ElementType element_type() const { return type_; }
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
    const std::size_t at = index * dimension_ + axis;
    if (doubles_) return (*doubles_)[at];
    if (type_ == ElementType::kUint8) return reinterpret_cast<const std::uint8_t*>(values_)[at];
    return reinterpret_cast<const float*>(values_)[at];
  }

  /// The kernels read the rows where they lie.
  [[nodiscard]] std::size_t row_bytes() const { return row_bytes_; }
  [[nodiscard]] const std::byte* row(std::size_t index) const {
    return values_ + index * row_bytes_;
  }
  /// All the numbers; only the one that fits element_type() may be called.
  [[nodiscard]] std::span<const std::uint8_t> bytes() const;
  [[nodiscard]] std::span<const float> floats() const;

  /// The numbers as their file had them, where floats lose digits that matter; else empty.
  [[nodiscard]] std::span<const double> doubles() const;
  /// No row of floats lies farther than this from its row of doubles.
  [[nodiscard]] double rounding() const { return rounding_; }
  /// The length of the longest row; computed once.
  [[nodiscard]] double longest() const;
  /// Of shape, element type and numbers; computed on each call.
  [[nodiscard]] std::uint64_t content_hash() const;

  [[nodiscard]] Matrix with_source_type(std::optional<Scalar> type) const;
  /// `values` are the numbers that this matrix's were rounded from. Throws Error if they are not.
  [[nodiscard]] Matrix with_doubles(Buffer<double> values) const;
  /// As bytes if that changes no value.
  [[nodiscard]] Matrix narrowed() const;
  [[nodiscard]] Matrix as_floats() const;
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
  Matrix(std::size_t dimension, ElementType type, std::shared_ptr<Buffer<T>> stored);

  std::size_t dimension_;
  ElementType type_;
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
