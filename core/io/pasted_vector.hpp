#pragma once

#include <string_view>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// One row from text as Python, NumPy, PyTorch or JSON prints it. Throws Error for anything else.
VectorSet parse_vector(std::string_view text);

}  // namespace joinscope
