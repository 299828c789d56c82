#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/io/bytes/byte_reader.hpp"
#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/double_keeper.hpp"
#include "core/io/reader/reading.hpp"
#include "core/vectors/row_store.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// The rows and the dimension of a stored array.
struct MatrixShape {
  std::uint64_t rows = 0;
  std::uint64_t dimension = 0;

  /// Axes after the first are flattened. Throws Error for fewer than two.
  static MatrixShape of(std::span<const std::uint64_t> axes);
  /// Throws an Error that names the limit which it passes.
  void check() const;
  [[nodiscard]] double bytes(Scalar scalar) const;
};

inline constexpr const char* kSkipEmptyAdvice =
    "; --skip-empty leaves out rows that have no vector";

/// Throws an Error that names the row and the column of the first NaN or infinity.
void check_finite(std::span<const float> values, std::size_t dimension, std::size_t first_row = 0);

/// Collects the rows of any reader. It keeps bytes for as long as all values are whole numbers
/// from 0 to 255, then the type that they are stored in if that is a compact one, and else floats,
/// with doubles beside them where their digits matter.
class MatrixBuilder {
 public:
  /// `shape.rows` is 0 where unknown. With `skips_empty`, a row of nothing but NaN has no vector.
  explicit MatrixBuilder(MatrixShape shape, bool skips_empty = false);

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] std::size_t rows() const { return store_.rows(); }

  /// Throws Error if a further shard has another.
  void expect_dimension(std::size_t dimension) const;
  /// Whole rows. Throws Error for a value that is not finite.
  void append(std::span<const float> values);
  void append(std::span<const double> values);
  void append(NumberType type, std::span<const char> stored);
  void append(const Matrix& matrix);
  void read(ByteReader& in, NumberType type, std::size_t rows);

  /// Empty while every row has a vector.
  [[nodiscard]] std::vector<RowStatus> status() const;
  /// With `order`, row i is the one that was appended as number order[i].
  Matrix finish(std::span<const RowId> order = {});

 private:
  template <class T>
  std::span<const T> without_empty_rows(std::span<const T> values, std::vector<T>& room);
  /// They come from numbers of the type `source`.
  void append_floats(std::span<const float> values, ElementType source);
  void append_encoded();

  std::size_t dimension_;
  bool skips_empty_;
  std::vector<std::size_t> empty_rows_;
  RowStore store_;
  /// The type of all numbers so far, or floats if they had several.
  std::optional<ElementType> source_;
  Buffer<std::byte> encoded_;
  std::vector<char> stored_;
  std::vector<float> converted_;
  std::vector<double> wide_;
  DoubleKeeper doubles_;
};

/// A whole array in row order. An array of three axes, of bytes, is taken for grey pictures.
VectorSet read_matrix(const Reading& reading, NumberType type, std::span<const std::uint64_t> axes);

/// With the picture size that the axes of its array imply, if they do.
VectorSet finish_array(MatrixBuilder& matrix, std::span<const std::uint64_t> axes);

}  // namespace joinscope
