#pragma once

#include <pybind11/pybind11.h>

#include <string>

#include "core/api/tables.hpp"

namespace joinscope::python {

// What these return shares Python's numbers, so its last copy must be destroyed with the GIL.

/// From a NumPy array in row order. One of a single axis counts as a single column.
ArrayInMemory array_of(const pybind11::handle& array);

/// From a tuple of a name, a kind and the cells for each column, as _cells.py makes them.
TableInMemory table_of(const pybind11::list& columns, std::string title);

}  // namespace joinscope::python
