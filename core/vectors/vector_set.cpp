#include "core/vectors/vector_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"
#include "core/support/lazy.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/row_store.hpp"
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

bool needs_scaling(const Matrix& matrix) {
  if (matrix.element_type() != ElementType::kFloat32) return true;
  return !all_rows(matrix, [](RowId /*row*/, std::span<const float> values) {
    const double length = length_of(values);
    return length == 0 || std::abs(length - 1) <= kUnitSlack;
  });
}

Matrix scaled_to_unit(const Matrix& matrix) {
  if (matrix.form().has_scale())
    return matrix.read_as({matrix.element_type(), matrix.dimension(), true});
  RowStore store({ElementType::kFloat32, matrix.dimension()}, matrix.rows(),
                 "normalizing the vectors");
  all_rows(matrix, [&](RowId /*row*/, std::span<const float> given) {
    const double length = length_of(given);
    std::ranges::transform(given, reinterpret_cast<float*>(store.grow(1).data()), [&](float value) {
      return length == 0 ? value : static_cast<float>(value / length);
    });
    return true;
  });
  return store.finish();
}

}  // namespace

std::vector<RowStatus> deleted_where(const RowMask& rows) {
  std::vector<RowStatus> status(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row]) status[row] = RowStatus::kDeleted;
  }
  return status;
}

SetInfo SetInfo::select(std::span<const RowId> chosen) const {
  SetInfo selected = *this;
  selected.columns = columns.select(chosen);
  selected.ids = pick_entries(ids, chosen);
  selected.status = pick_entries(status, chosen);
  selected.saved = {};
  selected.table.reset();
  return selected;
}

void SetInfo::append(std::size_t rows, const SetInfo& more, std::size_t count) {
  columns.append(rows, more.columns, count);
  if (rows == 0) text = more.text;
  table.reset();
  if (status.empty() && more.status.empty()) return;
  status.resize(rows);
  status.insert(status.end(), more.status.begin(), more.status.end());
  status.resize(rows + count);
}

VectorSet::VectorSet(Matrix matrix, SetInfo info)
    : Matrix(std::move(matrix)), info_(std::move(info)) {
  settle_info();
}

void VectorSet::settle_info() {
  const auto check = [&](std::size_t entries, std::string_view what) {
    if (entries != rows()) {
      throw Error(fmt::format("there are {} {}s for {} rows", entries, what, rows()));
    }
  };
  for (std::size_t i = 0; i < columns().size(); ++i) check(columns()[i].size(), columns()[i].name);
  if (!info_.ids.empty()) check(info_.ids.size(), "id");
  if (!info_.status.empty()) check(info_.status.size(), "exclusion flag");
  if (count(RowStatus::kLive) == rows()) info_.status = std::vector<RowStatus>();
  if (info_.image_width * info_.image_height != 0 &&
      info_.image_width * info_.image_height != dimension()) {
    throw Error("the picture size does not fit the dimension");
  }
}

std::size_t VectorSet::count(RowStatus status) const {
  if (info_.status.empty()) return status == RowStatus::kLive ? rows() : 0;
  return std::ranges::count(info_.status, status);
}

RowMask VectorSet::excluded_rows() const {
  RowMask mask(info_.status.size());
  for (RowId row = 0; row < mask.size(); ++row) mask[row] = excluded(row);
  return mask;
}

VectorSet VectorSet::with_matrix(Matrix matrix) const {
  if (matrix.element_type() == element_type()) return *this;
  return {std::move(matrix), info_};
}

VectorSet VectorSet::as_floats() const {
  if (!form().scaled || !is_normalized()) return with_matrix(Matrix::as_floats());
  return normalized(share({original().Matrix::as_floats(), info_}));
}

VectorSet VectorSet::with_info(SetInfo info) const {
  VectorSet copy = *this;
  copy.info_ = std::move(info);
  copy.settle_info();
  return copy;
}

VectorSet VectorSet::with_texts(ColumnRole role, const std::vector<std::string>& texts) const {
  SetInfo info = info_;
  info.columns.set_texts(role, texts);
  return with_info(std::move(info));
}

VectorSet VectorSet::with_deleted(const RowMask& rows) const {
  SetInfo info = info_;
  if (!rows.empty()) info.status.resize(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row]) info.status[row] = RowStatus::kDeleted;
  }
  return with_info(std::move(info));
}

VectorSet VectorSet::normalized() const {
  VectorSet unit(needs_scaling(*this) ? scaled_to_unit(*this) : Matrix(*this), info_);
  unit.original_ = share(*this);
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
  const std::span<float> values = unit.unshared_floats();
  if (values.empty() || !needs_scaling(unit)) return unit.normalized();
  unit.scaled_.reset(new Scaled{Scaling(values, unit.dimension()), unit.info_});
  return unit;
}

double VectorSet::original_value(std::size_t index, std::size_t axis) const {
  if (!scaled_) return original().value(index, axis);
  const std::size_t place = index * dimension() + axis;
  return scaled_->scaling.restored(place, floats()[place]);
}

const VectorSet& VectorSet::original() const {
  if (!scaled_) return original_ ? *original_ : *this;
  return *scaled_->original.get({}, [&] {
    require_memory(static_cast<double>(floats().size_bytes()), "the vectors as they were loaded");
    Buffer<float> values(floats().size());
    for (std::size_t place = 0; place < values.size(); ++place)
      values[place] = scaled_->scaling.restored(place, floats()[place]);
    return VectorSet(Matrix(dimension(), std::move(values)).with_source_type(source_type()),
                     scaled_->info);
  });
}

VectorSet VectorSet::first_rows(std::size_t count) const {
  VectorSet first = Matrix::first_rows(count);
  if (is_normalized()) first.original_ = share(original().first_rows(count));
  return first;
}

VectorSet VectorSet::select(std::span<const RowId> chosen) const {
  VectorSet selected(Matrix::gather(chosen), info_.select(chosen));
  if (is_normalized()) selected.original_ = share(original().select(chosen));
  return selected;
}

std::vector<ColumnEntry> list_columns(const VectorSet& set) {
  std::vector<ColumnEntry> entries;
  for (std::size_t place = 0; place < set.columns().size(); ++place) {
    const SideColumn& column = set.columns()[place];
    entries.push_back({column.name, kColumnTypeNames.at(static_cast<std::size_t>(column.type))});
    for (const ColumnRole role : set.columns().roles_of(place))
      entries.back().roles.emplace_back(name_of(role));
  }
  for (const LeftOut& part : set.info().left_out)
    entries.push_back({.name = part.name, .left_out = part.reason});
  return entries;
}

}  // namespace joinscope
