#pragma once

#include <string>
#include <vector>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Which of a container's matrices to read: the one named, the only one, or `train` beside `test`.
/// Notes the choice in the facts. Throws an Error that lists them otherwise.
std::string choose_array(Reading& reading, std::vector<std::string> matrices);

}  // namespace joinscope
