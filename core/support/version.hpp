#pragma once

#include <string_view>

namespace joinscope {

std::string_view version();

}  // namespace joinscope
