#pragma once

#include <span>
#include <string>

#include "app/options/input_options.hpp"

namespace joinscope::cli {

/// A line on standard error for each.
void tell_warnings(std::span<const std::string> warnings);

/// open_inputs(), and tells of what was doubtful in them.
Document open_and_warn(const InputOptions& options, const Progress& progress);

}  // namespace joinscope::cli
