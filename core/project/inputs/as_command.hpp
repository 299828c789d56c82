#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/project/inputs/open.hpp"

namespace joinscope {

/// A line for a POSIX shell: `joinscope-cli COMMAND` on what `request` opens, with the spec's
/// threshold, index and method.
std::string as_command(std::string_view command, const OpenRequest& request, Metric metric,
                       const JoinSpec& spec);

std::string shell_word(std::string_view word);

}  // namespace joinscope
