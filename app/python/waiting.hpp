#pragma once

#include <pybind11/pybind11.h>

#include <functional>

#include "core/support/progress.hpp"

namespace joinscope::python {

/// Runs `work` without the GIL. Meanwhile it calls
/// `listener(stage, fraction)`, unless that is None. Ctrl+C, or an exception from the listener,
/// stops the work and is raised.
void run_and_wait(const std::function<void(const Progress&)>& work,
                  const pybind11::object& listener);

}  // namespace joinscope::python
