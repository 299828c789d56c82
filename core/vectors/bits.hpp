#pragma once

#include <vector>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// Makes rows of bits of every set. It may have one 0 or 1 for each bit, or bytes of eight bits
/// each, of which signed ones are 128 less. Throws Error for numbers that are no bytes.
void pack_bits(std::vector<VectorSetPtr>& sets);

}  // namespace joinscope
