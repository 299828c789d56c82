#include "core/vectors/matrix.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/support/error.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/scaling.hpp"

namespace joinscope {
namespace {

template <class T>
Buffer<T> gathered_rows(std::span<const T> values, std::size_t dimension,
                        std::span<const RowId> chosen) {
  Buffer<T> rows(chosen.size() * dimension);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    std::copy_n(&values[chosen[i] * dimension], dimension, &rows[i * dimension]);
  }
  return rows;
}

/// Rows that follow each other in the file are read at once.
Buffer<float> rows_read_from(const DiskRows& file, std::span<const RowId> chosen) {
  const std::size_t width = file.dimension();
  Buffer<float> rows(chosen.size() * width);
  for (std::size_t begin = 0, end = 1; begin < chosen.size(); begin = end++) {
    while (end < chosen.size() && chosen[end] == chosen[end - 1] + 1) ++end;
    file.read(chosen[begin], {&rows[begin * width], (end - begin) * width});
  }
  return rows;
}

template <class T>
Buffer<T> stacked_rows(std::span<const T> top, std::span<const T> bottom) {
  require_memory(static_cast<double>(top.size_bytes() + bottom.size_bytes()), "adding the rows");
  Buffer<T> values(top.size() + bottom.size());
  std::ranges::copy(bottom, std::ranges::copy(top, values.begin()).out);
  return values;
}

}  // namespace

std::string_view name_of(ElementType type) {
  return type == ElementType::kUint8 ? "uint8" : "float32";
}

bool fit_in_bytes(std::span<const float> values) {
  return std::ranges::all_of(values, [](float value) {
    return value >= 0 && value <= 255 && value == static_cast<float>(static_cast<int>(value));
  });
}

Matrix::Matrix(std::size_t dimension, ElementType type, std::span<const std::byte> values,
               std::shared_ptr<const void> owner)
    : dimension_(dimension),
      type_(type),
      row_bytes_(dimension * (type == ElementType::kUint8 ? 1 : sizeof(float))),
      values_(values.data()),
      storage_(std::move(owner)) {
  if (dimension == 0 || dimension > kMaxDimension) {
    throw Error(fmt::format("a vector has 1 to {} dimensions, not {}", kMaxDimension, dimension));
  }
  if (values.size() % row_bytes_ != 0) throw Error("the last row is cut short");
  rows_ = values.size() / row_bytes_;
  if (rows_ > kMaxRows) throw Error(fmt::format("a set has at most {} rows", kMaxRows));
}

template <class T>
Matrix::Matrix(std::size_t dimension, ElementType type, std::shared_ptr<Buffer<T>> stored)
    : Matrix(dimension, type, std::as_bytes(std::span(*stored)), nullptr) {
  storage_ = std::move(stored);
  is_borrowed_ = false;
}

Matrix::Matrix(const std::shared_ptr<const DiskRows>& file)
    : Matrix(file->dimension(), ElementType::kFloat32, file->mapped(), file) {
  on_disk_ = file.get();
}

Matrix::Matrix(std::size_t dimension, Buffer<std::uint8_t> values)
    : Matrix(dimension, ElementType::kUint8,
             std::make_shared<Buffer<std::uint8_t>>(std::move(values))) {}

Matrix::Matrix(std::size_t dimension, Buffer<float> values)
    : Matrix(dimension, ElementType::kFloat32, std::make_shared<Buffer<float>>(std::move(values))) {
}

std::span<const std::uint8_t> Matrix::bytes() const {
  return {reinterpret_cast<const std::uint8_t*>(values_), rows_ * dimension_};
}

std::span<const float> Matrix::floats() const {
  return {reinterpret_cast<const float*>(values_), rows_ * dimension_};
}

std::span<const double> Matrix::doubles() const {
  return doubles_ ? std::span(*doubles_).first(rows_ * dimension_) : std::span<const double>();
}

std::span<const float> Matrix::block(std::size_t first, std::size_t count,
                                     std::vector<float>& room) const {
  if (on_disk_ != nullptr) {
    room.resize(count * dimension_);
    on_disk_->read(first, room);
    return room;
  }
  if (type_ == ElementType::kFloat32)
    return floats().subspan(first * dimension_, count * dimension_);
  const auto stored = bytes().subspan(first * dimension_, count * dimension_);
  room.assign(stored.begin(), stored.end());
  return room;
}

void Matrix::copy_row(std::size_t index, std::span<float> out) const {
  if (on_disk_ != nullptr) {
    on_disk_->read(index, out.first(dimension_));
  } else if (type_ == ElementType::kUint8) {
    const std::uint8_t* __restrict from = bytes().data() + index * dimension_;
    float* __restrict to = out.data();
    const std::size_t count = dimension_;
#pragma omp simd
    for (std::size_t axis = 0; axis < count; ++axis) to[axis] = from[axis];
  } else {
    std::memcpy(out.data(), row(index), row_bytes_);
  }
}

double Matrix::longest() const {
  if (*longest_ >= 0) return *longest_;
  double longest = 0;
  all_rows(*this, [&](RowId /*row*/, std::span<const float> values) {
    longest = std::max(longest, length_of(values));
    return true;
  });
  return *longest_ = longest;
}

std::uint64_t Matrix::content_hash() const {
  const std::uint64_t hash = XXH3_64bits_withSeed(values_, rows_ * row_bytes_,
                                                  dimension_ * 2 + static_cast<std::size_t>(type_));
  return doubles_ ? XXH3_64bits_withSeed(doubles_->data(), doubles().size_bytes(), hash) : hash;
}

Matrix Matrix::with_source_type(std::optional<Scalar> type) const {
  Matrix copy = *this;
  copy.source_type_ = type;
  return copy;
}

Matrix Matrix::with_doubles(Buffer<double> values) const {
  constexpr const char* kUnfit = "the 64-bit numbers do not fit the vectors";
  if (values.size() != rows_ * dimension_) throw Error(kUnfit);
  Matrix wide = as_floats();
  const std::span<const float> rounded = wide.floats();
  double largest = 0;
  for (std::size_t row = 0; row < rows_; ++row) {
    double squared = 0;
    for (std::size_t at = row * dimension_; at < (row + 1) * dimension_; ++at) {
      const bool in_range = std::abs(values[at]) <= std::numeric_limits<float>::max();
      if (!in_range || static_cast<float>(values[at]) != rounded[at]) throw Error(kUnfit);
      squared += (values[at] - rounded[at]) * (values[at] - rounded[at]);
    }
    largest = std::max(largest, squared);
  }
  if (largest == 0) return *this;
  wide.doubles_ = std::make_shared<const Buffer<double>>(std::move(values));
  wide.rounding_ = std::sqrt(largest);
  return wide;
}

Matrix Matrix::narrowed() const {
  if (type_ == ElementType::kUint8 || doubles_ || on_disk_ != nullptr || !fit_in_bytes(floats()))
    return *this;
  Buffer<std::uint8_t> values(floats().size());
  std::ranges::transform(floats(), values.begin(),
                         [](float value) { return static_cast<std::uint8_t>(value); });
  return Matrix(dimension_, std::move(values)).with_source_type(source_type_);
}

Matrix Matrix::as_floats() const {
  if (type_ == ElementType::kFloat32) return *this;
  require_memory(4.0 * static_cast<double>(bytes().size()), "converting the vectors to floats");
  return Matrix(dimension_, Buffer<float>(bytes().begin(), bytes().end()))
      .with_source_type(source_type_);
}

Matrix Matrix::gather(std::span<const RowId> chosen) const {
  Matrix rows = on_disk_ != nullptr ? Matrix(dimension_, rows_read_from(*on_disk_, chosen))
                : type_ == ElementType::kUint8
                    ? Matrix(dimension_, gathered_rows(bytes(), dimension_, chosen))
                    : Matrix(dimension_, gathered_rows(floats(), dimension_, chosen));
  rows.source_type_ = source_type_;
  return doubles_ ? rows.with_doubles(gathered_rows(doubles(), dimension_, chosen)) : rows;
}

Matrix Matrix::first_rows(std::size_t count) const {
  Matrix first = *this;
  first.rows_ = std::min(count, rows_);
  first.longest_ = std::make_shared<std::atomic<double>>(-1);
  return first;
}

Matrix Matrix::stacked(const Matrix& more) const {
  const Matrix bottom = type_ == ElementType::kUint8 ? more.narrowed() : more;
  Matrix both =
      type_ == ElementType::kUint8 && bottom.type_ == type_
          ? Matrix(dimension_, stacked_rows(bytes(), bottom.bytes()))
          : Matrix(dimension_, stacked_rows(as_floats().floats(), bottom.as_floats().floats()));
  both.source_type_ = source_type_;
  if (!doubles_ && !bottom.doubles_) return both;
  require_memory(2.0 * static_cast<double>(both.floats().size_bytes()), "adding the rows");
  Buffer<double> exact(both.floats().begin(), both.floats().end());
  std::ranges::copy(doubles(), exact.begin());
  std::ranges::copy(bottom.doubles(), exact.data() + rows_ * dimension_);
  return both.with_doubles(std::move(exact));
}

std::span<float> Matrix::unshared_floats() {
  if (storage_.use_count() > 1 || is_borrowed_ || doubles_ || type_ != ElementType::kFloat32)
    return {};
  longest_ = std::make_shared<std::atomic<double>>(-1);
  return {const_cast<float*>(floats().data()), floats().size()};
}

}  // namespace joinscope
