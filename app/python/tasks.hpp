#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <string>
#include <vector>

#include "core/api/request.hpp"

namespace joinscope::python {

struct VerbTask {
  Task task;
  /// The options that it has a use for, beside the inputs. Unset for all of them.
  std::optional<std::vector<RequestOption::Group>> groups;

  [[nodiscard]] bool takes(RequestOption::Group group) const {
    return group <= RequestOption::Group::kCorrections || !groups ||
           std::ranges::count(*groups, group) > 0;
  }
};

/// The task of a verb such as "dedup". It removes the task's own keywords from `keywords`.
VerbTask take_task(const std::string& verb, const pybind11::dict& keywords);

}  // namespace joinscope::python
