#include "core/io/write/row_writers.hpp"

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/write/record_writer.hpp"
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

void write_side_data(RecordWriter& records, const VectorSet& set, std::span<const RowId> rows,
                     std::span<const std::vector<std::string>* const> lists) {
  for (const RowId row : rows) {
    records.add(id_of(set, row));
    for (const auto* list : lists) records.add((*list)[row]);
  }
}

void write_array(const std::filesystem::path& path, const VectorSet& set,
                 std::span<const RowId> rows, const Progress& progress) {
  const VectorSet& loaded = set.original();
  const std::span<const double> doubles = loaded.doubles();
  const Scalar narrow =
      loaded.element_type() == ElementType::kUint8 ? Scalar::kUint8 : Scalar::kFloat32;
  const Scalar scalar = doubles.empty() ? narrow : Scalar::kFloat64;
  const auto* first = doubles.empty() ? reinterpret_cast<const char*>(loaded.row(0))
                                      : reinterpret_cast<const char*>(doubles.data());
  const std::size_t row_bytes = set.dimension() * size_of(scalar);
  OutputFile array(path);
  array.write(npy_header(scalar, std::vector<std::uint64_t>{rows.size(), set.dimension()}));
  for (const RowId row : rows) {
    progress.check();
    array.write({first + row * row_bytes, row_bytes});
  }

  const SetInfo& info = set.info();
  std::vector<std::string> columns{"row"};
  std::vector<const std::vector<std::string>*> lists;
  for (const auto& [column, list] : {std::pair("name", &info.names),
                                     {"label", &info.labels},
                                     {"image", &info.image_paths},
                                     {"key", &info.keys}}) {
    if (list->empty()) continue;
    columns.emplace_back(column);
    lists.push_back(list);
  }
  RecordWriter side(side_data_path(path), columns);
  write_side_data(side, set, rows, lists);
  side.commit();
  array.commit();
}

}  // namespace

void write_groups(const std::filesystem::path& path, const VectorSet& set,
                  std::span<const Group> groups) {
  const RowColumns columns(set, set);
  RecordWriter records(path, columns.after({"group", "size"}));
  for (std::int64_t number = 0; const Group& group : groups) {
    for (const RowId row : group.rows) {
      records.add(number);
      records.add(static_cast<std::int64_t>(group.rows.size()));
      columns.add(records, set, row);
    }
    ++number;
  }
  records.commit();
}

void write_fates(const std::filesystem::path& path, const Workload& workload, const Fates& fates) {
  RecordWriter records(path, {"row", "keep", "kept_row", "distance"});
  for (RowId row = 0; row < fates.size(); ++row) {
    const Fate& fate = fates[row];
    if (!fate.listed) continue;
    records.add(id_of(*workload.queries, row));
    records.add(std::int64_t{fate.keep ? 1 : 0});
    const bool itself = fate.stand_in.row == kNoRow;
    records.add(itself ? id_of(*workload.queries, row) : id_of(*workload.data, fate.stand_in.row));
    records.add(fate.stand_in.distance);
  }
  records.commit();
}

std::filesystem::path side_data_path(std::filesystem::path array) {
  return array.replace_extension(".rows.jsonl");
}

void write_rows(const std::filesystem::path& path, const VectorSet& set,
                std::span<const RowId> rows, const Progress& progress) {
  if (lower_case(path.extension().string()) == ".npy")
    return write_array(path, set, rows, progress);
  const RowColumns columns(set, set);
  RecordWriter records(path, columns.after({}));
  for (const RowId row : rows) columns.add(records, set, row);
  records.commit();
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
