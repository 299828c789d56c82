#pragma once

#include <vector>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// Gives every set one 0 or 1 for each bit. Other bytes hold eight bits each, the highest first,
/// and signed ones are 128 less. Throws Error for numbers that are no bytes.
void unpack_bits(std::vector<VectorSetPtr>& sets);

}  // namespace joinscope
