#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/project/open.hpp"

namespace joinscope {

/// The INPUTS flags that open the same again, with the project's metric and index settings.
std::vector<std::string> input_flags(const OpenRequest& request, const Project& project);

/// A line for a POSIX shell: `joinscope-cli join` with these inputs and settings.
std::string as_command(const OpenRequest& request, const Project& project, double threshold,
                       const JoinConfig& config);

/// In quotes where a shell would otherwise split or expand it.
std::string shell_word(std::string_view word);

}  // namespace joinscope
