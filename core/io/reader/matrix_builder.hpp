#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/io/bytes/byte_reader.hpp"
#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/double_keeper.hpp"
#include "core/io/reader/reading.hpp"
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
/// from 0 to 255, and doubles beside the floats where their digits matter. It never holds the
/// matrix twice, and moves it to disk where a MemoryLimit calls for that.
class MatrixBuilder {
 public:
  /// `shape.rows` is 0 where unknown. With `skips_empty`, a row of nothing but NaN has no vector.
  explicit MatrixBuilder(MatrixShape shape, bool skips_empty = false);

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }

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
  std::span<T> grow(std::vector<Buffer<T>>& blocks, std::size_t count);
  template <class T>
  std::span<const T> without_empty_rows(std::span<const T> values, std::vector<T>& room);
  template <class T>
  [[nodiscard]] std::size_t next_block(const std::vector<Buffer<T>>& blocks,
                                       std::size_t count) const;
  /// Whether `count` more numbers belong on disk. If so, the earlier ones are there now.
  template <class T>
  bool goes_to_disk(const std::vector<Buffer<T>>& blocks, std::size_t count);
  void write_waiting();
  void count_rows(std::size_t values);
  void widen();
  void append_floats(std::span<const float> values);

  std::size_t dimension_;
  std::size_t expected_values_;
  bool skips_empty_;
  std::vector<std::size_t> empty_rows_;
  std::size_t rows_ = 0;
  bool widened_ = false;
  std::vector<Buffer<std::uint8_t>> bytes_;
  std::vector<Buffer<float>> floats_;
  std::shared_ptr<DiskRows> file_;
  /// Rows that are written to that file together.
  std::vector<float> waiting_;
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
