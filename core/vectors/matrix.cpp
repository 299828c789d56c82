#include "core/vectors/matrix.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "core/support/error.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/row_store.hpp"
#include "core/vectors/scaling.hpp"

namespace joinscope {
namespace {

template <class T>
Buffer<T> gathered_rows(const T* values, std::size_t width, std::span<const RowId> chosen) {
  Buffer<T> rows(chosen.size() * width);
  for (std::size_t i = 0; i < chosen.size(); ++i)
    std::copy_n(&values[chosen[i] * width], width, &rows[i * width]);
  return rows;
}

/// Rows that follow each other in the file are read at once.
Buffer<std::byte> rows_read_from(const DiskRows& file, std::span<const RowId> chosen) {
  const std::size_t width = file.form().bytes();
  Buffer<std::byte> rows(chosen.size() * width);
  for (std::size_t begin = 0, end = 1; begin < chosen.size(); begin = end++) {
    while (end < chosen.size() && chosen[end] == chosen[end - 1] + 1) ++end;
    file.read(chosen[begin], {&rows[begin * width], (end - begin) * width});
  }
  return rows;
}

}  // namespace

Matrix::Matrix(const RowForm& form, std::span<const std::byte> values,
               std::shared_ptr<const void> owner)
    : form_(form), row_bytes_(form.bytes()), values_(values.data()), storage_(std::move(owner)) {
  if (dimension() == 0 || dimension() > kMaxDimension) {
    throw Error(fmt::format("a vector has 1 to {} dimensions, not {}", kMaxDimension, dimension()));
  }
  if (values.size() % row_bytes_ != 0) throw Error("the last row is cut short");
  rows_ = values.size() / row_bytes_;
  if (rows_ > kMaxRows) throw Error(fmt::format("a set has at most {} rows", kMaxRows));
}

template <class T>
Matrix::Matrix(const RowForm& form, std::shared_ptr<Buffer<T>> stored)
    : Matrix(form, std::as_bytes(std::span(*stored)), nullptr) {
  storage_ = std::move(stored);
  is_borrowed_ = false;
}

Matrix::Matrix(const std::shared_ptr<const DiskRows>& file)
    : Matrix(file->form(), file->mapped(), file) {
  on_disk_ = file.get();
}

Matrix::Matrix(std::size_t dimension, Buffer<std::uint8_t> values)
    : Matrix({ElementType::kUint8, dimension},
             std::make_shared<Buffer<std::uint8_t>>(std::move(values))) {}

Matrix::Matrix(std::size_t dimension, Buffer<float> values)
    : Matrix({ElementType::kFloat32, dimension},
             std::make_shared<Buffer<float>>(std::move(values))) {}

Matrix::Matrix(const RowForm& form, Buffer<std::byte> rows)
    : Matrix(form, std::make_shared<Buffer<std::byte>>(std::move(rows))) {}

std::span<const std::uint8_t> Matrix::bytes() const {
  if (form_.type != ElementType::kUint8) throw std::logic_error("these rows are not bytes");
  return {reinterpret_cast<const std::uint8_t*>(values_), rows_ * dimension()};
}

std::span<const float> Matrix::floats() const {
  if (form_.type != ElementType::kFloat32) throw std::logic_error("these rows are not floats");
  return {reinterpret_cast<const float*>(values_), rows_ * dimension()};
}

std::span<const std::byte> Matrix::stored(std::size_t first, std::size_t count,
                                          Buffer<std::byte>& room) const {
  if (on_disk_ == nullptr) return {row(first), count * row_bytes_};
  room.resize(count * row_bytes_);
  on_disk_->read(first, room);
  return room;
}

std::span<const double> Matrix::doubles() const {
  return doubles_ ? std::span(*doubles_).first(rows_ * dimension()) : std::span<const double>();
}

std::span<const float> Matrix::block(std::size_t first, std::size_t count,
                                     std::vector<float>& room) const {
  if (on_disk_ == nullptr && form_.type == ElementType::kFloat32)
    return floats().subspan(first * dimension(), count * dimension());
  Buffer<std::byte> read;
  room.resize(count * dimension());
  form_.decode(stored(first, count, read).data(), room);
  return room;
}

void Matrix::copy_row(std::size_t index, std::span<float> out) const {
  Buffer<std::byte> read;
  form_.decode(stored(index, 1, read).data(), out.first(dimension()));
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
  const RowForm plain = form_.plain();
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_64bits_reset_withSeed(state.get(), dimension() * 2 + static_cast<std::size_t>(plain.type));
  if (form_.is_plain()) {
    XXH3_64bits_update(state.get(), values_, rows_ * row_bytes_);
  } else {
    Buffer<std::byte> widened(plain.bytes());
    all_rows(*this, [&](RowId /*row*/, std::span<const float> values) {
      return plain.encode(values, widened.data()) &&
             XXH3_64bits_update(state.get(), widened.data(), widened.size()) == XXH_OK;
    });
  }
  const std::uint64_t hash = XXH3_64bits_digest(state.get());
  return doubles_ ? XXH3_64bits_withSeed(doubles_->data(), doubles().size_bytes(), hash) : hash;
}

Matrix Matrix::with_source_type(std::optional<Scalar> type) const {
  Matrix copy = *this;
  copy.source_type_ = type;
  return copy;
}

Matrix Matrix::with_doubles(Buffer<double> values) const {
  constexpr const char* kUnfit = "the 64-bit numbers do not fit the vectors";
  if (values.size() != rows_ * dimension()) throw Error(kUnfit);
  Matrix wide = as_floats();
  const std::span<const float> rounded = wide.floats();
  double largest = 0;
  for (std::size_t row = 0; row < rows_; ++row) {
    double squared = 0;
    for (std::size_t at = row * dimension(); at < (row + 1) * dimension(); ++at) {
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

std::optional<Matrix> Matrix::as_type(ElementType type) const {
  if (type == form_.type) return *this;
  const RowForm form{type, dimension()};
  Buffer<std::byte> row(form.bytes());
  // Most matrices that do not fit show it at once, and then no room is asked for.
  const auto fits = [&](RowId /*row*/, std::span<const float> values) {
    return form.encode(values, row.data());
  };
  if (doubles_ || (type != ElementType::kFloat32 && !all_rows(*this, fits))) return std::nullopt;
  RowStore store(form, rows_, "converting the vectors");
  all_rows(*this, [&](RowId /*row*/, std::span<const float> values) {
    return form.encode(values, store.grow(1).data());
  });
  return store.finish().with_source_type(source_type_);
}

Matrix Matrix::narrowed() const {
  return as_type(ElementType::kUint8).value_or(*this);
}

Matrix Matrix::as_floats() const {
  return as_type(ElementType::kFloat32).value_or(*this);
}

Matrix Matrix::as_plain() const {
  return as_type(form_.plain().type).value_or(*this);
}

Matrix Matrix::read_as(const RowForm& form) const {
  if (form.bytes() != row_bytes_) throw std::logic_error("these rows have another size");
  Matrix other = first_rows(rows_);
  other.form_ = form;
  return other;
}

Matrix Matrix::gather(std::span<const RowId> chosen) const {
  Matrix rows(form_, on_disk_ != nullptr ? rows_read_from(*on_disk_, chosen)
                                         : gathered_rows(values_, row_bytes_, chosen));
  rows.source_type_ = source_type_;
  return doubles_ ? rows.with_doubles(gathered_rows(doubles_->data(), dimension(), chosen)) : rows;
}

Matrix Matrix::first_rows(std::size_t count) const {
  Matrix first = *this;
  first.rows_ = std::min(count, rows_);
  first.longest_ = std::make_shared<std::atomic<double>>(-1);
  return first;
}

Matrix Matrix::stacked(const Matrix& more) const {
  const std::optional<Matrix> alike =
      form_.scaled || more.form_.scaled ? std::nullopt : more.as_type(form_.type);
  const Matrix top = alike ? *this : as_floats();
  const Matrix bottom = alike ? *alike : more.as_floats();
  RowStore store(top.form_, rows_ + more.rows_, "adding the rows");
  store.append(top);
  store.append(bottom);
  Matrix both = store.finish();
  both.source_type_ = source_type_;
  if (!doubles_ && !bottom.doubles_) return both;
  require_memory(2.0 * static_cast<double>(both.floats().size_bytes()), "adding the rows");
  Buffer<double> exact(both.floats().begin(), both.floats().end());
  std::ranges::copy(doubles(), exact.begin());
  std::ranges::copy(bottom.doubles(), exact.data() + rows_ * dimension());
  return both.with_doubles(std::move(exact));
}

std::span<float> Matrix::unshared_floats() {
  if (storage_.use_count() > 1 || is_borrowed_ || doubles_ || form_.type != ElementType::kFloat32)
    return {};
  longest_ = std::make_shared<std::atomic<double>>(-1);
  return {const_cast<float*>(floats().data()), floats().size()};
}

}  // namespace joinscope
