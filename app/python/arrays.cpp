#include "app/python/arrays.hpp"

#include <pybind11/stl.h>

#include <algorithm>

namespace joinscope::python {
namespace {

namespace py = pybind11;

struct BorrowedArray {
  py::buffer_info view;
  std::string number_type;
};

SideColumn spelled_column(const std::string& name, const std::string& type, const py::list& cells) {
  const auto* known = std::ranges::find(kColumnTypeNames, type);
  if (known == kColumnTypeNames.end()) throw py::type_error("no column is of type " + type);
  SideColumn column(name, static_cast<ColumnType>(known - kColumnTypeNames.begin()));
  for (const py::handle cell : cells) {
    if (cell.is_none()) {
      column.add(std::nullopt);
      continue;
    }
    // A text may hold half of a surrogate pair, which UTF-8 cannot spell.
    PyObject* encoded = PyUnicode_AsEncodedString(cell.ptr(), "utf-8", "replace");
    if (encoded == nullptr) throw py::error_already_set();
    column.add(std::string_view(py::reinterpret_steal<py::bytes>(encoded)));
  }
  return column;
}

ColumnInMemory column_of(const py::tuple& given) {
  const auto name = given[0].cast<std::string>();
  const auto kind = given[1].cast<std::string>();
  const py::object cells = given[2];
  if (kind == "numbers") return {name, array_of(cells)};
  if (kind == "blobs") return {name, BlobSizes{cells.cast<std::vector<std::size_t>>()}};
  if (kind != "vectors") return {name, spelled_column(name, kind, cells)};
  auto [numbers, offsets] = cells.cast<std::pair<py::object, std::vector<std::size_t>>>();
  ArrayInMemory array = array_of(numbers);
  if (offsets.empty() || !std::ranges::is_sorted(offsets) || offsets.back() != array.rows)
    throw py::value_error("the lists of column " + name + " do not add up to its numbers");
  return {name, ListsInMemory{std::move(array), std::move(offsets)}};
}

std::size_t rows_in(const ArrayInMemory& array) {
  return array.rows;
}
std::size_t rows_in(const ListsInMemory& lists) {
  return lists.offsets.size() - 1;
}
std::size_t rows_in(const BlobSizes& blobs) {
  return blobs.bytes.size();
}
std::size_t rows_in(const SideColumn& cells) {
  return cells.size();
}

}  // namespace

ArrayInMemory array_of(const py::handle& array) {
  const auto borrowed = std::make_shared<BorrowedArray>();
  borrowed->view = array.cast<py::buffer>().request();
  borrowed->number_type = py::str(array.attr("dtype"));
  const py::buffer_info& view = borrowed->view;
  if (view.ndim < 1 || view.ndim > 2 || PyBuffer_IsContiguous(view.view(), 'C') == 0)
    throw py::type_error("an array must have one or two axes, and lie in row order");
  return {borrowed->number_type, static_cast<std::size_t>(view.shape[0]),
          view.ndim == 1 ? 1 : static_cast<std::size_t>(view.shape[1]),
          static_cast<const std::byte*>(view.ptr), borrowed};
}

TableInMemory table_of(const py::list& columns, std::string title) {
  TableInMemory table{std::move(title)};
  for (const py::handle given : columns) {
    const ColumnInMemory& column = table.columns.emplace_back(column_of(given.cast<py::tuple>()));
    const std::size_t rows =
        std::visit([](const auto& cells) { return rows_in(cells); }, column.cells);
    if (table.columns.size() > 1 && rows != table.rows)
      throw py::value_error("column " + column.name + " differs in length from those before it");
    table.rows = rows;
  }
  return table;
}

}  // namespace joinscope::python
