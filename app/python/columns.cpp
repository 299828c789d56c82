#include "app/python/columns.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>

#include "app/python/arrays.hpp"
#include "core/api/files.hpp"
#include "core/api/texts.hpp"

namespace joinscope::python {
namespace {

namespace py = pybind11;

std::vector<std::string> names_of_columns(const Rows& rows) {
  std::vector<std::string> names;
  for (std::size_t place = 0; place < rows.columns.size(); ++place)
    names.push_back(rows.columns[place].name);
  return names;
}

/// From "name", "label" and the like to the column that has that role.
py::dict roles_of_columns(const Rows& rows) {
  py::dict roles;
  for (const ColumnRole role : kColumnRoles) {
    if (const SideColumn* column = rows.columns.with_role(role))
      roles[name_of(role)] = column->name;
  }
  return roles;
}

/// The column's type, and its cells in the chosen rows as texts, or None where they are missing.
py::tuple cells_of_column(const Rows& rows, const std::string& name,
                          const std::vector<RowId>& chosen) {
  const SideColumn* column = rows.columns.find(name);
  if (column == nullptr) throw py::key_error(name);
  py::list cells;
  for (const RowId row : chosen) {
    if (row >= rows.count) throw py::index_error(std::to_string(row));
    const auto cell = column->cell(row);
    cells.append(cell ? py::object(py::str(to_utf8(*cell))) : py::object(py::none()));
  }
  return py::make_tuple(kColumnTypeNames.at(static_cast<std::size_t>(column->type)), cells);
}

Column ids_of_rows(const Rows& rows) {
  if (!rows.unsigned_ids) return Column::of(rows.ids);
  return Column::of(std::vector<std::uint64_t>(rows.ids.begin(), rows.ids.end()));
}

/// Results hold their rows, and are pickled to pass between processes.
py::tuple pickled_rows(const Rows& rows) {
  std::vector<RowId> all(rows.columns.size() > 0 ? rows.count : 0);
  std::iota(all.begin(), all.end(), RowId{0});
  py::list columns;
  for (const std::string& name : names_of_columns(rows)) {
    const py::tuple cells = cells_of_column(rows, name, all);
    columns.append(py::make_tuple(name, cells[0], cells[1]));
  }
  return py::make_tuple(rows.count, rows.ids, rows.unsigned_ids, columns, roles_of_columns(rows));
}

Rows unpickled_rows(const py::tuple& state) {
  Rows rows{state[0].cast<std::size_t>(), state[1].cast<std::vector<std::int64_t>>(),
            state[2].cast<bool>()};
  auto named = state[4].cast<std::map<std::string, std::string>>();
  TableInMemory table = table_of(state[3].cast<py::list>(), {});
  for (ColumnInMemory& column : table.columns) {
    std::vector<ColumnRole> roles;
    std::ranges::copy_if(kColumnRoles, std::back_inserter(roles),
                         [&](ColumnRole role) { return named[name_of(role)] == column.name; });
    rows.columns.add(std::get<SideColumn>(std::move(column.cells)), roles);
  }
  return rows;
}

}  // namespace

Column numbers_of(const VectorSetPtr& set) {
  if (!set->doubles().empty()) return Column::sharing(set->doubles(), set);
  if (!set->form().is_plain()) return numbers_of(share(set->Matrix::as_plain()));
  return set->element_type() == ElementType::kUint8 ? Column::sharing(set->bytes(), set)
                                                    : Column::sharing(set->floats(), set);
}

void define_columns(py::module_& module) {
  py::class_<Column>(module, "Column", py::buffer_protocol()).def_buffer(&Column::buffer);
  py::class_<Rows>(module, "Rows")
      .def_readonly("count", &Rows::count)
      .def_property_readonly("ids", ids_of_rows)
      .def(py::pickle(&pickled_rows, &unpickled_rows))
      .def("names", names_of_columns)
      .def("roles", roles_of_columns)
      .def("cells", cells_of_column)
      .def("find", [](const Rows& rows, const std::string& name) {
        const SideColumn* column = find_column(rows.columns, name);
        return column != nullptr ? std::optional(column->name) : std::nullopt;
      });
}

}  // namespace joinscope::python
