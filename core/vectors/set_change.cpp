#include "core/vectors/set_change.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/api/rows.hpp"
#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// Rows that came without an id are numbered on from the highest there is.
void append_ids(SetInfo& info, const VectorSet& more) {
  std::vector<std::int64_t>& ids = info.ids;
  const auto order = [&](std::int64_t id) { return id_order(info, id); };
  if (more.info().ids.empty()) {
    const std::int64_t highest = order(std::ranges::max(ids, {}, order));
    const auto count = static_cast<std::int64_t>(more.rows());
    if (highest > std::numeric_limits<std::int64_t>::max() - count) {
      throw Error("the set's ids leave no room for more rows");
    }
    // The order is its own reverse.
    for (std::int64_t step = 1; step <= count; ++step) ids.push_back(order(highest + step));
    return;
  }
  info.unsigned_ids = info.unsigned_ids || more.info().unsigned_ids;
  for (RowId row = 0; row < more.rows(); ++row) {
    if (order(more.info().ids[row]) <= order(ids.back())) {
      throw Error(fmt::format("new rows come last, so their ids must be above {}: one is {}",
                              ShownId(ids.back(), info.unsigned_ids), id_of(more, row)));
    }
    ids.push_back(more.info().ids[row]);
  }
}

}  // namespace

std::vector<RowId> SetChange::added() const {
  std::vector<RowId> rows;
  for (RowId row = rows_before(); row < after->rows(); ++row) {
    if (!after->excluded(row)) rows.push_back(row);
  }
  return rows;
}

std::vector<RowId> SetChange::deleted() const {
  std::vector<RowId> rows;
  for (RowId row = 0; row < rows_before(); ++row) {
    if (after->excluded(row) && !before->excluded(row)) rows.push_back(row);
  }
  return rows;
}

VectorSet with_rows_appended(const VectorSet& set, const VectorSet& more) {
  if (more.rows() == 0) throw Error("there are no rows to add");
  if (more.dimension() != set.dimension()) {
    throw Error(fmt::format("the dimensions differ: the set has {} and the new rows have {}",
                            set.dimension(), more.dimension()));
  }
  SetInfo info = set.info();
  info.append(set.rows(), more.info(), more.rows());
  if (!info.ids.empty()) append_ids(info, more);
  return {set.original().stacked(more.original()), std::move(info)};
}

VectorSet with_rows_deleted(const VectorSet& set, const RowMask& rows) {
  VectorSet rest = set.with_deleted(rows);
  if (live_rows(rest) == 0)
    throw Error("that would delete every row, and a set keeps at least one");
  return rest;
}

std::vector<RowId> live_rows_among(const VectorSet& set, const RowMask& rows) {
  std::vector<RowId> live;
  for (RowId row = 0; row < set.rows(); ++row) {
    if (rows.at(row) && !set.excluded(row)) live.push_back(row);
  }
  return live;
}

std::size_t live_rows(const VectorSet& set) {
  return set.count(RowStatus::kLive);
}

}  // namespace joinscope
