#pragma once

#include <string>
#include <string_view>

namespace joinscope::fuzz {

/// Writes a file in the working folder, and returns its name.
std::string scratch_file(const std::string& name, std::string_view bytes);

}  // namespace joinscope::fuzz
