#pragma once

#include <string>
#include <vector>

#include "core/api/request.hpp"

namespace joinscope::cli {

/// What a command line asks for, without the program's name. Throws UsageError for a mistake.
Request request_of_words(const std::vector<std::string>& words);

}  // namespace joinscope::cli
