#include "core/io/write/row_writers.hpp"

#include <algorithm>
#include <set>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

/// The columns that say which row it is.
class RowColumns {
 public:
  RowColumns(const VectorSet& one, const VectorSet& other) {
    for (const ColumnRole role : {ColumnRole::kName, ColumnRole::kLabel, ColumnRole::kKey}) {
      if (!one.columns().texts(role).empty() || !other.columns().texts(role).empty())
        roles_.push_back(role);
    }
  }

  [[nodiscard]] std::vector<Field> after(std::vector<Field> columns) const {
    columns.emplace_back("row");
    for (const ColumnRole role : roles_) columns.emplace_back(name_of(role));
    return columns;
  }

  void add(RecordWriter& records, const VectorSet& set, RowId row) const {
    records.add(id_of(set, row));
    for (const ColumnRole role : roles_) records.add(entry_of(set.columns().texts(role), row));
  }

 private:
  std::vector<ColumnRole> roles_;
};

/// Each role under its own name and as text, and then every column that is not one of those.
void write_side_data(OutputFile& file, const VectorSet& set, std::span<const RowId> rows) {
  const Columns& columns = set.columns();
  std::set<std::string> taken{"row"};
  std::vector<std::pair<std::string, const SideColumn*>> fields;
  for (const ColumnRole role : kColumnRoles) {
    taken.insert(name_of(role));
    if (const SideColumn* column = columns.with_role(role))
      fields.emplace_back(json_string(name_of(role)), column);
  }
  const std::size_t roles = fields.size();
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const SideColumn* column = &columns[place];
    std::string name = column->name;
    if (std::ranges::count(fields, std::pair(json_string(name), column)) > 0) continue;
    while (!taken.insert(name).second) name += '_';
    fields.emplace_back(json_string(name), column);
  }
  for (const RowId row : rows) {
    std::string line = "{\"row\":" + id_of(set, row).text();
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const auto& [key, column] = fields[i];
      line +=
          ',' + key + ':' + (i < roles ? json_string(column->text(row)) : json_cell(*column, row));
    }
    file.write(line + "}\n");
  }
}

/// Appends the row to `out`, and returns whether that type holds its numbers exactly.
bool store_row(const Matrix& matrix, RowId row, Scalar scalar, std::string& out) {
  const RowForm& form = matrix.form();
  const bool is_held_so = scalar == Scalar::kFloat32 || size_of(scalar) < 4;
  if (matrix.doubles().empty() && is_held_so && form.type == element_type_for({scalar}) &&
      form.number_bytes() == form.dimension * size_of(scalar)) {
    out.append(reinterpret_cast<const char*>(matrix.row(row)), form.number_bytes());
    return true;
  }
  std::size_t axis = 0;
  while (axis < matrix.dimension() && store_exactly(matrix.value(row, axis), scalar, out)) ++axis;
  return axis == matrix.dimension();
}

/// The input's own type, unless NumPy lacks it or rows that were added later do not fit it.
Scalar type_to_write(const Matrix& matrix, std::span<const RowId> rows) {
  const Scalar held = !matrix.doubles().empty()                           ? Scalar::kFloat64
                      : matrix.form().plain().type == ElementType::kUint8 ? Scalar::kUint8
                                                                          : Scalar::kFloat32;
  const Scalar scalar = matrix.source_type().value_or(held);
  if (scalar == held || scalar == Scalar::kFloat64) return scalar;
  std::string stored;
  const bool fits = scalar != Scalar::kBfloat16 && std::ranges::all_of(rows, [&](RowId row) {
                      stored.clear();
                      return store_row(matrix, row, scalar, stored);
                    });
  return fits ? scalar : std::max(held, Scalar::kFloat32);
}

void write_array(const std::filesystem::path& path, const VectorSet& set,
                 std::span<const RowId> rows, const Progress& progress) {
  const Matrix& loaded = set.original();
  const Scalar scalar = type_to_write(loaded, rows);
  OutputFile array(path);
  array.write(npy_header(scalar, std::vector<std::uint64_t>{rows.size(), set.dimension()}));
  std::string stored;
  for (const RowId row : rows) {
    progress.check();
    stored.clear();
    store_row(loaded, row, scalar, stored);
    array.write(stored);
  }
  OutputFile side(side_data_path(path));
  write_side_data(side, set, rows);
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

void write_decisions(const std::filesystem::path& path, const Workload& workload,
                     const RowDecisions& decisions) {
  RecordWriter records(path, {"row", "keep", "kept_row", "distance"});
  for (RowId row = 0; row < decisions.size(); ++row) {
    const RowDecision& decision = decisions[row];
    if (!decision.listed) continue;
    records.add(id_of(*workload.queries, row));
    records.add(std::int64_t{decision.keep ? 1 : 0});
    const bool itself = decision.stand_in.row == kNoRow;
    records.add(itself ? id_of(*workload.queries, row)
                       : id_of(*workload.data, decision.stand_in.row));
    records.add(decision.stand_in.distance);
  }
  records.commit();
}

std::filesystem::path side_data_path(std::filesystem::path array) {
  return array.replace_extension(kSideDataEnding);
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
