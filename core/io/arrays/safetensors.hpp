#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

bool looks_like_safetensors(std::string_view head);
Contents read_safetensors(Reading& reading);

}  // namespace joinscope
