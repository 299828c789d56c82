#include "core/io/reader/matrix_builder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"
#include "core/support/memory_limit.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {
namespace {

/// Large enough that freeing one gives its memory back to the system at once.
constexpr std::size_t kLargestBlockBytes = std::size_t{40} << 20U;
constexpr std::size_t kNumbersWrittenAtOnce = std::size_t{1} << 16U;

template <class T>
Buffer<T> concatenate(std::vector<Buffer<T>>& blocks, std::size_t total) {
  if (blocks.size() == 1) return std::move(blocks.front());
  // Its pages are only claimed as they are written, while the blocks give theirs back.
  Buffer<T> whole(total);
  T* out = whole.data();
  for (Buffer<T>& block : blocks) {
    out = std::copy(block.begin(), block.end(), out);
    block = Buffer<T>();
  }
  return whole;
}

template <class T>
void permute_rows(Buffer<T>& values, std::size_t dimension, std::span<const RowId> order) {
  std::vector<bool> placed(order.size());
  for (std::size_t start = 0; start < order.size(); ++start) {
    for (std::size_t row = start; !placed[row]; row = order[row]) {
      placed[row] = true;
      if (order[row] == start) break;
      T* here = values.data() + row * dimension;
      std::swap_ranges(here, here + dimension, values.data() + order[row] * dimension);
    }
  }
}

}  // namespace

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
  const auto bad = std::ranges::find_if(values, [](float value) { return !std::isfinite(value); });
  if (bad == values.end()) return;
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
      expected_values_(shape.rows * shape.dimension),
      skips_empty_(skips_empty),
      doubles_(shape.dimension) {
  shape.check();
}

/// The capacity of the block that `count` more numbers need, or 0 if the last one has room.
template <class T>
std::size_t MatrixBuilder::next_block(const std::vector<Buffer<T>>& blocks,
                                      std::size_t count) const {
  if (blocks.empty()) return std::max(expected_values_, count);
  if (blocks.back().capacity() - blocks.back().size() >= count) return 0;
  return std::max(std::min(4 * blocks.back().capacity(), kLargestBlockBytes / sizeof(T)), count);
}

template <class T>
bool MatrixBuilder::goes_to_disk(const std::vector<Buffer<T>>& blocks, std::size_t count) {
  if (file_) return true;
  const std::size_t more = next_block(blocks, count);
  const std::size_t held = rows_ * dimension_;
  if (more == 0 ||
      !calls_for_disk((held + more) * sizeof(T), held * (widened_ ? sizeof(float) : 1)))
    return false;
  file_ = std::make_shared<DiskRows>(dimension_, expected_values_ / dimension_);
  const auto move_blocks = [&](auto& stored) {
    for (auto& block : stored) {
      for (auto row = block.begin(); row != block.end();
           row += static_cast<std::ptrdiff_t>(dimension_)) {
        waiting_.insert(waiting_.end(), row, row + static_cast<std::ptrdiff_t>(dimension_));
        write_waiting();
      }
    }
    stored.clear();
  };
  move_blocks(bytes_);
  move_blocks(floats_);
  return true;
}

void MatrixBuilder::write_waiting() {
  if (waiting_.size() < kNumbersWrittenAtOnce) return;
  file_->append(waiting_);
  waiting_.clear();
}

template <class T>
std::span<T> MatrixBuilder::grow(std::vector<Buffer<T>>& blocks, std::size_t count) {
  if (const std::size_t capacity = next_block(blocks, count); capacity > 0 || blocks.empty()) {
    require_memory(static_cast<double>(capacity * sizeof(T)), "holding its vectors");
    blocks.emplace_back().reserve(capacity);
  }
  Buffer<T>& block = blocks.back();
  block.resize(block.size() + count);
  return std::span<T>(block).last(count);
}

void MatrixBuilder::expect_dimension(std::size_t dimension) const {
  if (dimension == dimension_) return;
  throw Error(
      fmt::format("it has {} dimensions, and the shards before it have {}", dimension, dimension_));
}

void MatrixBuilder::count_rows(std::size_t values) {
  rows_ += values / dimension_;
  if (rows_ > kMaxRows) throw Error("it has more rows than the limit of 2,147,483,647");
}

void MatrixBuilder::widen() {
  widened_ = true;
  for (Buffer<std::uint8_t>& block : bytes_) {
    std::ranges::copy(block, grow(floats_, block.size()).begin());
    block = Buffer<std::uint8_t>();
  }
  bytes_.clear();
}

void MatrixBuilder::append_floats(std::span<const float> values) {
  const bool as_bytes = !file_ && !widened_ && fit_in_bytes(values);
  if (!as_bytes) check_finite(values, dimension_, rows_);
  if (as_bytes ? goes_to_disk(bytes_, values.size()) : goes_to_disk(floats_, values.size())) {
    waiting_.insert(waiting_.end(), values.begin(), values.end());
    write_waiting();
  } else if (as_bytes) {
    std::ranges::transform(values, grow(bytes_, values.size()).begin(),
                           [](float value) { return static_cast<std::uint8_t>(value); });
  } else {
    if (!widened_) widen();
    std::ranges::copy(values, grow(floats_, values.size()).begin());
  }
  count_rows(values.size());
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
    empty_rows_.push_back(rows_ + at / dimension_);
  }
  return values;
}

std::vector<RowStatus> MatrixBuilder::status() const {
  std::vector<RowStatus> status(empty_rows_.empty() ? 0 : rows_);
  for (const std::size_t row : empty_rows_) status[row] = RowStatus::kNoVector;
  return status;
}

void MatrixBuilder::append(std::span<const float> values) {
  values = without_empty_rows(values, converted_);
  append_floats(values);
  doubles_.add(values);
}

void MatrixBuilder::append(std::span<const double> values) {
  values = without_empty_rows(values, wide_);
  converted_.resize(values.size());
  std::ranges::transform(values, converted_.begin(), [](double value) { return to_float(value); });
  append_floats(converted_);
  doubles_.add(values, converted_);
}

void MatrixBuilder::append(NumberType type, std::span<const char> stored) {
  const std::size_t count = stored.size() / size_of(type.scalar);
  if (is_wide(type.scalar) || type.big_endian) {
    wide_.resize(count);
    to_doubles(type, stored, wide_);
    return append(wide_);
  }
  converted_.resize(count);
  // Only big-endian numbers are changed in their place.
  to_floats(type, {const_cast<char*>(stored.data()), stored.size()}, converted_);
  append(converted_);
}

void MatrixBuilder::append(const Matrix& matrix) {
  std::vector<float> room;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    if (matrix.doubles().empty()) {
      append(matrix.block(row, 1, room));
    } else {
      append(matrix.doubles().subspan(row * dimension_, dimension_));
    }
  }
}

void MatrixBuilder::read(ByteReader& in, NumberType type, std::size_t rows) {
  const std::size_t rows_at_once = std::max<std::size_t>(1, 65536 / dimension_);
  for (std::size_t done = 0; done < rows; done += rows_at_once) {
    const std::size_t count = std::min(rows_at_once, rows - done) * dimension_;
    if (type.scalar == Scalar::kUint8 && !widened_ && doubles_.empty() &&
        !goes_to_disk(bytes_, count)) {
      in.read(grow(bytes_, count));
      count_rows(count);
      continue;
    }
    stored_.resize(count * size_of(type.scalar));
    in.read(std::span(stored_));
    append(type, stored_);
  }
}

Matrix MatrixBuilder::finish(std::span<const RowId> order) {
  if (file_) {
    file_->append(waiting_);
    const Matrix rows = DiskRows::finish(file_);
    return doubles_.finish(order.empty() ? rows : RowCopy(rows, order, {}).rows(), order);
  }
  const auto finish_as = [&](auto& blocks) {
    auto values = concatenate(blocks, rows_ * dimension_);
    permute_rows(values, dimension_, order);
    return Matrix(dimension_, std::move(values));
  };
  return doubles_.finish(widened_ ? finish_as(floats_) : finish_as(bytes_), order);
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
