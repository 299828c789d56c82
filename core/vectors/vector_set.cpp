#include "core/vectors/vector_set.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/support/error.hpp"
#include "core/support/lazy.hpp"
#include "core/vectors/scaling.hpp"

namespace joinscope {
namespace {

template <class List>
List pick_entries(const List& list, std::span<const RowId> chosen) {
  List picked;
  if (list.empty()) return picked;
  picked.reserve(chosen.size());
  for (const RowId row : chosen) picked.push_back(list[row]);
  return picked;
}

template <class T>
VectorSet gather_as(const VectorSet& set, std::span<const RowId> chosen) {
  Buffer<T> values(chosen.size() * set.dimension());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    std::memcpy(values.data() + i * set.dimension(), set.row(chosen[i]), set.row_bytes());
  }
  return {set.dimension(), std::move(values)};
}

bool needs_scaling(const VectorSet& set) {
  if (set.element_type() != ElementType::kFloat32) return true;
  for (std::size_t row = 0; row < set.rows(); ++row) {
    const double length = length_of(set.floats().subspan(row * set.dimension(), set.dimension()));
    if (length != 0 && std::abs(length - 1) > kUnitSlack) return true;
  }
  return false;
}

VectorSet scaled_to_unit(const VectorSet& set) {
  const std::size_t count = set.rows() * set.dimension();
  require_memory(4.0 * static_cast<double>(count), "normalizing the vectors");
  Buffer<float> values(count);
  for (std::size_t row = 0; row < set.rows(); ++row) {
    const std::span<float> out(values.data() + row * set.dimension(), set.dimension());
    set.copy_row(row, out);
    const double length = length_of(out);
    if (length == 0) continue;
    for (float& value : out) value = static_cast<float>(value / length);
  }
  return {set.dimension(), std::move(values), set.info()};
}

}  // namespace

std::string_view name_of(ElementType type) {
  return type == ElementType::kUint8 ? "uint8" : "float32";
}

template <class T>
void VectorSet::adopt(Buffer<T> values) {
  const auto stored = std::make_shared<const Buffer<T>>(std::move(values));
  adopt(std::as_bytes(std::span(*stored)), stored);
}

VectorSet VectorSet::borrowed(std::size_t dimension, ElementType type,
                              std::span<const std::byte> values, std::shared_ptr<const void> owner,
                              SetInfo info) {
  VectorSet set(dimension, Buffer<float>());
  set.type_ = type;
  set.is_borrowed_ = true;
  set.info_ = std::move(info);
  set.adopt(values, std::move(owner));
  return set;
}

double VectorSet::longest() const {
  if (*longest_ >= 0) return *longest_;
  std::vector<float> values(dimension_);
  double longest = 0;
  for (std::size_t index = 0; index < rows_; ++index) {
    copy_row(index, values);
    longest = std::max(longest, length_of(values));
  }
  return *longest_ = longest;
}

void VectorSet::adopt(std::span<const std::byte> values, std::shared_ptr<const void> owner) {
  if (dimension_ == 0 || dimension_ > kMaxDimension) {
    throw Error(fmt::format("a vector has 1 to {} dimensions, not {}", kMaxDimension, dimension_));
  }
  row_bytes_ = dimension_ * (type_ == ElementType::kUint8 ? 1 : sizeof(float));
  if (values.size() % row_bytes_ != 0) throw Error("the last row is cut short");
  rows_ = values.size() / row_bytes_;
  if (rows_ > kMaxRows) throw Error(fmt::format("a set has at most {} rows", kMaxRows));
  values_ = values.data();
  storage_ = std::move(owner);
  longest_ = std::make_shared<std::atomic<double>>(-1);
  check_info();
}

void VectorSet::check_info() const {
  const auto check = [&](std::size_t count, std::string_view what) {
    if (count != 0 && count != rows_) {
      throw Error(fmt::format("there are {} {} for {} rows", count, what, rows_));
    }
  };
  check(info_.names.size(), "names");
  check(info_.labels.size(), "labels");
  check(info_.image_paths.size(), "image paths");
  check(info_.ids.size(), "ids");
  check(info_.keys.size(), "keys");
  check(info_.excluded.size(), "exclusion flags");
  if (info_.image_width * info_.image_height != 0 &&
      info_.image_width * info_.image_height != dimension_) {
    throw Error("the picture size does not fit the dimension");
  }
}

VectorSet::VectorSet(std::size_t dimension, Buffer<std::uint8_t> values, SetInfo info)
    : dimension_(dimension), type_(ElementType::kUint8), info_(std::move(info)) {
  adopt(std::move(values));
}

VectorSet::VectorSet(std::size_t dimension, Buffer<float> values, SetInfo info)
    : dimension_(dimension), type_(ElementType::kFloat32), info_(std::move(info)) {
  adopt(std::move(values));
}

std::span<const std::uint8_t> VectorSet::bytes() const {
  return {reinterpret_cast<const std::uint8_t*>(values_), rows_ * dimension_};
}

std::span<const float> VectorSet::floats() const {
  return {reinterpret_cast<const float*>(values_), rows_ * dimension_};
}

void VectorSet::copy_row(std::size_t index, std::span<float> out) const {
  if (type_ == ElementType::kUint8) {
    const std::uint8_t* __restrict from = bytes().data() + index * dimension_;
    float* __restrict to = out.data();
    const std::size_t count = dimension_;
#pragma omp simd
    for (std::size_t axis = 0; axis < count; ++axis) to[axis] = from[axis];
  } else {
    std::memcpy(out.data(), row(index), row_bytes_);
  }
}

std::span<const double> VectorSet::doubles() const {
  return doubles_ ? std::span(*doubles_).first(rows_ * dimension_) : std::span<const double>();
}

VectorSet VectorSet::with_doubles(Buffer<double> values) const {
  constexpr const char* kUnfit = "the 64-bit numbers do not fit the vectors";
  if (values.size() != rows_ * dimension_) throw Error(kUnfit);
  VectorSet wide = as_floats();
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

VectorSet VectorSet::with_info(SetInfo info) const {
  VectorSet copy = *this;
  copy.info_ = std::move(info);
  copy.check_info();
  return copy;
}

VectorSet VectorSet::with_texts(ColumnRole role, std::vector<std::string> texts) const {
  SetInfo info = info_;
  const std::array lists{&info.names, &info.labels, &info.keys, &info.image_paths};
  *lists.at(static_cast<std::size_t>(role)) = std::move(texts);
  return with_info(std::move(info));
}

VectorSet VectorSet::with_deleted(const RowMask& rows) const {
  SetInfo info = info_;
  info.excluded = rows;
  return with_info(std::move(info));
}

VectorSet VectorSet::narrowed() const {
  const auto is_byte = [](float value) {
    return value >= 0 && value <= 255 && value == static_cast<float>(static_cast<int>(value));
  };
  if (type_ == ElementType::kUint8 || doubles_ || !std::ranges::all_of(floats(), is_byte)) {
    return *this;
  }
  Buffer<std::uint8_t> values(floats().size());
  std::ranges::transform(floats(), values.begin(),
                         [](float value) { return static_cast<std::uint8_t>(value); });
  return {dimension_, std::move(values), info_};
}

VectorSet VectorSet::as_floats() const {
  if (type_ == ElementType::kFloat32) return *this;
  require_memory(4.0 * static_cast<double>(bytes().size()), "converting the vectors to floats");
  return {dimension_, Buffer<float>(bytes().begin(), bytes().end()), info_};
}

VectorSet VectorSet::normalized() const {
  VectorSet unit = needs_scaling(*this) ? scaled_to_unit(*this) : *this;
  unit.original_ = share(*this);
  unit.scaled_.reset();
  return unit;
}

struct VectorSet::Scaled {
  Scaling scaling;
  SetInfo info;
  Lazy<VectorSet> original;
};

VectorSet VectorSet::normalized(std::shared_ptr<const VectorSet> set) {
  VectorSet unit = *set;
  set.reset();
  if (unit.storage_.use_count() > 1 || unit.is_borrowed_ || unit.doubles_ ||
      unit.type_ != ElementType::kFloat32 || !needs_scaling(unit))
    return unit.normalized();
  const std::span values(const_cast<float*>(unit.floats().data()), unit.floats().size());
  unit.scaled_.reset(new Scaled{Scaling(values, unit.dimension_), unit.info_});
  unit.longest_ = std::make_shared<std::atomic<double>>(-1);
  return unit;
}

double VectorSet::original_value(std::size_t index, std::size_t axis) const {
  if (!scaled_) return original().value(index, axis);
  const std::size_t place = index * dimension_ + axis;
  return scaled_->scaling.restored(place, floats()[place]);
}

const VectorSet& VectorSet::original() const {
  if (!scaled_) return original_ ? *original_ : *this;
  return *scaled_->original.get({}, [&] {
    require_memory(static_cast<double>(floats().size_bytes()), "the vectors as they were loaded");
    Buffer<float> values(floats().size());
    for (std::size_t place = 0; place < values.size(); ++place)
      values[place] = scaled_->scaling.restored(place, floats()[place]);
    return VectorSet(dimension_, std::move(values), scaled_->info);
  });
}

VectorSet VectorSet::gather(std::span<const RowId> chosen) const {
  if (type_ == ElementType::kUint8) return gather_as<std::uint8_t>(*this, chosen);
  if (!doubles_) return gather_as<float>(*this, chosen);
  Buffer<double> exact(chosen.size() * dimension_);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    std::copy_n(doubles_->data() + chosen[i] * dimension_, dimension_, &exact[i * dimension_]);
  }
  return gather_as<float>(*this, chosen).with_doubles(std::move(exact));
}

VectorSet VectorSet::first_rows(std::size_t count) const {
  VectorSet first = with_info({});
  first.rows_ = std::min(count, rows_);
  first.longest_ = std::make_shared<std::atomic<double>>(-1);
  if (is_normalized()) first.original_ = share(original().first_rows(count));
  first.scaled_.reset();
  return first;
}

VectorSet VectorSet::select(std::span<const RowId> chosen) const {
  VectorSet selected = gather(chosen);
  selected.info_ = {info_.title,
                    pick_entries(info_.names, chosen),
                    pick_entries(info_.labels, chosen),
                    pick_entries(info_.image_paths, chosen),
                    pick_entries(info_.ids, chosen),
                    pick_entries(info_.excluded, chosen),
                    info_.image_width,
                    info_.image_height,
                    info_.pictures,
                    pick_entries(info_.keys, chosen),
                    info_.unsigned_ids};
  if (is_normalized()) selected.original_ = share(original().select(chosen));
  return selected;
}

std::uint64_t VectorSet::content_hash() const {
  const std::uint64_t hash = XXH3_64bits_withSeed(values_, rows_ * row_bytes_,
                                                  dimension_ * 2 + static_cast<std::size_t>(type_));
  return doubles_ ? XXH3_64bits_withSeed(doubles_->data(), doubles().size_bytes(), hash) : hash;
}

}  // namespace joinscope
