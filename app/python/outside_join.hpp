#pragma once

#include <pybind11/pybind11.h>

namespace joinscope::python {

/// What joinscope.dask needs to tune and check its joins as the engine does.
void define_outside_join(pybind11::module_& module);

}  // namespace joinscope::python
