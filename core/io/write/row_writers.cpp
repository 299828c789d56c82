#include "core/io/write/row_writers.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// The columns that say which row it is.
struct RowColumns {
  bool names;
  bool labels;
  bool keys;

  RowColumns(const VectorSet& one, const VectorSet& other)
      : names(!one.info().names.empty() || !other.info().names.empty()),
        labels(!one.info().labels.empty() || !other.info().labels.empty()),
        keys(!one.info().keys.empty() || !other.info().keys.empty()) {}

  [[nodiscard]] std::vector<std::string> after(std::vector<std::string> columns) const {
    columns.emplace_back("row");
    if (names) columns.emplace_back("name");
    if (labels) columns.emplace_back("label");
    if (keys) columns.emplace_back("key");
    return columns;
  }

  void add(RecordWriter& records, const VectorSet& set, RowId row) const {
    records.add(id_of(set, row));
    if (names) records.add(entry_of(set.info().names, row));
    if (labels) records.add(entry_of(set.info().labels, row));
    if (keys) records.add(entry_of(set.info().keys, row));
  }
};

VectorSetPtr self_joined_set(const Workload& workload) {
  if (workload.self_join()) return workload.data;
  throw UsageError("groups of near-duplicates need a self-join: give one set, without queries");
}

}  // namespace

GroupWriter::GroupWriter(const std::filesystem::path& path, const Workload& workload)
    : set_(self_joined_set(workload)),
      records_(path, RowColumns(*set_, *set_).after({"group", "size"})),
      parent_(set_->rows()) {
  std::iota(parent_.begin(), parent_.end(), 0);
}

RowId GroupWriter::first_of_group(RowId row) {
  while (parent_[row] != row) row = parent_[row] = parent_[parent_[row]];
  return row;
}

void GroupWriter::write(const PairTable& pairs, const Progress& progress) {
  for (RowId query = 0; query < pairs.queries(); ++query) {
    progress.check();
    for (const Match& match : pairs.of(query)) {
      const RowId one = first_of_group(query);
      const RowId other = first_of_group(match.row);
      parent_[std::max(one, other)] = std::min(one, other);
    }
  }
}

void GroupWriter::commit(const Progress& progress) {
  std::vector<std::int64_t> sizes(parent_.size());
  for (RowId row = 0; row < parent_.size(); ++row) ++sizes[parent_[row] = first_of_group(row)];
  std::vector<RowId> rows;
  for (RowId row = 0; row < parent_.size(); ++row) {
    if (sizes[parent_[row]] > 1) rows.push_back(row);
  }
  std::ranges::sort(rows, {},
                    [&](RowId row) { return std::tuple(-sizes[parent_[row]], parent_[row], row); });
  progress.check();
  const RowColumns columns(*set_, *set_);
  for (const RowId row : rows) {
    if (parent_[row] == row) ++groups_;
    records_.add(static_cast<std::int64_t>(groups_ - 1));
    records_.add(sizes[parent_[row]]);
    columns.add(records_, *set_, row);
  }
  grouped_rows_ = rows.size();
  records_.commit();
}

void write_selection(const std::filesystem::path& path, const Workload& workload,
                     std::span<const RowId> queries, std::span<const RowId> data) {
  const RowColumns columns(*workload.queries, *workload.data);
  RecordWriter records(path, columns.after({"set"}));
  const auto add = [&](std::string_view side, const VectorSet& set, std::span<const RowId> rows) {
    for (const RowId row : rows) {
      records.add(side);
      columns.add(records, set, row);
    }
  };
  add("query", *workload.queries, queries);
  add("data", *workload.data, data);
  records.commit();
}

}  // namespace joinscope
