#include "core/io/reader/matrix_builder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/support/error.hpp"

namespace joinscope {

MatrixShape MatrixShape::of(std::span<const std::uint64_t> axes) {
  if (axes.size() < 2) {
    throw Error(fmt::format(
        "its shape is ({}), and a set of vectors needs two axes: reshape it to (rows, dimension)",
        fmt::join(axes, ", ")));
  }
  MatrixShape shape{axes[0], 1};
  for (const std::uint64_t axis : axes.subspan(1)) {
    if (__builtin_mul_overflow(shape.dimension, axis, &shape.dimension)) {
      shape.dimension = UINT64_MAX;
    }
  }
  return shape;
}

void MatrixShape::check() const {
  if (dimension == 0) throw Error("its vectors have no dimensions");
  if (dimension > kMaxDimension) {
    throw Error(fmt::format("its vectors have {} dimensions, and the limit is 65,536", dimension));
  }
  if (rows > kMaxRows) {
    throw Error(fmt::format("it has {} rows, and the limit is 2,147,483,647", rows));
  }
}

double MatrixShape::bytes(Scalar scalar) const {
  return static_cast<double>(rows) * static_cast<double>(dimension) *
         static_cast<double>(size_of(scalar));
}

void check_finite(std::span<const float> values, std::size_t dimension, std::size_t first_row) {
  const float* numbers = values.data();
  const std::size_t count = values.size();
  unsigned others = 0;
#pragma omp simd reduction(| : others)
  for (std::size_t at = 0; at < count; ++at) others |= std::abs(numbers[at]) <= FLT_MAX ? 0U : 1U;
  if (others == 0) return;
  const auto bad = std::ranges::find_if(values, [](float value) { return !std::isfinite(value); });
  const auto index = static_cast<std::size_t>(bad - values.begin());
  const bool is_empty = std::ranges::all_of(values.subspan(index - index % dimension, dimension),
                                            [](float value) { return std::isnan(value); });
  throw Error(fmt::format("row {}, column {} is {}{}", first_row + index / dimension,
                          index % dimension,
                          std::isnan(*bad) ? "NaN" : "infinite, or too large for a 32-bit float",
                          is_empty ? kSkipEmptyAdvice : ""));
}

MatrixBuilder::MatrixBuilder(MatrixShape shape, bool skips_empty)
    : dimension_(shape.dimension),
      skips_empty_(skips_empty),
      store_({ElementType::kUint8, shape.dimension}, shape.rows, "holding its vectors"),
      doubles_(shape.dimension) {
  shape.check();
}

void MatrixBuilder::expect_dimension(std::size_t dimension) const {
  if (dimension == dimension_) return;
  throw Error(
      fmt::format("it has {} dimensions, and the shards before it have {}", dimension, dimension_));
}

void MatrixBuilder::append_encoded() {
  std::ranges::copy(encoded_, store_.grow(encoded_.size() / store_.form().bytes()).begin());
}

void MatrixBuilder::append_floats(std::span<const float> values, ElementType source) {
  source_ = source_.value_or(source) == source ? source : ElementType::kFloat32;
  const std::size_t count = values.size() / dimension_;
  while (store_.form().type != ElementType::kFloat32) {
    encoded_.resize(count * store_.form().bytes());
    if (store_.form().encode(values, encoded_.data())) return append_encoded();
    check_finite(values, dimension_, rows());
    const bool may_stay_compact =
        store_.form().type == ElementType::kUint8 && source_ != ElementType::kUint8;
    store_.widen(may_stay_compact ? *source_ : ElementType::kFloat32);
  }
  check_finite(values, dimension_, rows());
  std::ranges::copy(std::as_bytes(values), store_.grow(count).begin());
}

template <class T>
std::span<const T> MatrixBuilder::without_empty_rows(std::span<const T> values,
                                                     std::vector<T>& room) {
  for (std::size_t at = 0; skips_empty_ && at < values.size(); at += dimension_) {
    if (!std::ranges::all_of(values.subspan(at, dimension_), [](T one) { return std::isnan(one); }))
      continue;
    if (values.data() != room.data()) room.assign(values.begin(), values.end());
    values = room;
    std::fill_n(&room[at], dimension_, 0);
    empty_rows_.push_back(rows() + at / dimension_);
  }
  return values;
}

std::vector<RowStatus> MatrixBuilder::status() const {
  std::vector<RowStatus> status(empty_rows_.empty() ? 0 : rows());
  for (const std::size_t row : empty_rows_) status[row] = RowStatus::kNoVector;
  return status;
}

void MatrixBuilder::append(std::span<const float> values) {
  values = without_empty_rows(values, converted_);
  append_floats(values, ElementType::kFloat32);
  doubles_.add(values);
}

void MatrixBuilder::append(std::span<const double> values) {
  values = without_empty_rows(values, wide_);
  converted_.resize(values.size());
  std::ranges::transform(values, converted_.begin(), [](double value) { return to_float(value); });
  append_floats(converted_, ElementType::kFloat32);
  doubles_.add(values, converted_);
}

void MatrixBuilder::append(NumberType type, std::span<const char> stored) {
  const std::size_t count = stored.size() / size_of(type.scalar);
  if (is_wide(type.scalar) || (type.big_endian && size_of(type.scalar) > 1)) {
    wide_.resize(count);
    to_doubles(type, stored, wide_);
    return append(wide_);
  }
  const ElementType source = element_type_for(type);
  if (source == store_.form().type && source != ElementType::kFloat32 && doubles_.empty()) {
    encoded_.resize(count / dimension_ * store_.form().bytes());
    source_ = source_.value_or(source) == source ? source : ElementType::kFloat32;
    if (store_.form().take(std::as_bytes(stored), encoded_.data())) return append_encoded();
  }
  converted_.resize(count);
  // Only big-endian numbers are changed in their place.
  to_floats(type, {const_cast<char*>(stored.data()), stored.size()}, converted_);
  const std::span<const float> values = without_empty_rows<float>(converted_, converted_);
  append_floats(values, source);
  doubles_.add(values);
}

void MatrixBuilder::append(const Matrix& matrix) {
  std::vector<float> room;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    if (matrix.doubles().empty()) {
      const std::span<const float> values = matrix.block(row, 1, room);
      append_floats(values, matrix.element_type());
      doubles_.add(values);
    } else {
      append(matrix.doubles().subspan(row * dimension_, dimension_));
    }
  }
}

void MatrixBuilder::read(ByteReader& in, NumberType type, std::size_t rows) {
  const std::size_t rows_at_once = std::max<std::size_t>(1, 65536 / dimension_);
  for (std::size_t done = 0; done < rows; done += rows_at_once) {
    stored_.resize(std::min(rows_at_once, rows - done) * dimension_ * size_of(type.scalar));
    in.read(std::span(stored_));
    append(type, stored_);
  }
}

Matrix MatrixBuilder::finish(std::span<const RowId> order) {
  return doubles_.finish(store_.finish(order), order);
}

VectorSet read_matrix(const Reading& reading, NumberType type,
                      std::span<const std::uint64_t> axes) {
  const MatrixShape shape = MatrixShape::of(axes);
  MatrixBuilder matrix(shape, reading.options.skips_empty());
  reading.in.expect(shape.bytes(type.scalar),
                    fmt::format("{} rows of {}", shape.rows, shape.dimension));
  reading.facts.stored_type = name_of(type.scalar);
  matrix.read(reading.in, type, shape.rows);
  return finish_array(matrix, axes);
}

VectorSet finish_array(MatrixBuilder& matrix, std::span<const std::uint64_t> axes) {
  Matrix numbers = matrix.finish();
  const bool grey = (axes.size() == 3 || (axes.size() == 4 && axes[3] == 1)) &&
                    numbers.element_type() == ElementType::kUint8;
  return {std::move(numbers),
          {.status = matrix.status(),
           .image_width = grey ? axes[2] : 0,
           .image_height = grey ? axes[1] : 0}};
}

}  // namespace joinscope
