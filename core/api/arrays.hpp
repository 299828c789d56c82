#pragma once

// Sets from numbers that the caller holds in memory.

#include <cstddef>
#include <memory>
#include <string_view>

#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// A matrix in row order and native byte order, aligned for its type.
struct ArrayInMemory {
  /// As NumPy names it, such as "float32".
  std::string_view number_type;
  std::size_t rows = 0;
  std::size_t dimension = 0;
  const std::byte* numbers = nullptr;
  /// Keeps the numbers alive for a set that shares them.
  std::shared_ptr<const void> owner;
};

/// The set that a .npy file of this array would give. Bytes and 32-bit floats are shared, and must
/// not change while the set lives. Throws Error for a number that is not finite.
VectorSet set_of_array(const ArrayInMemory& array, const Progress& progress = {});

}  // namespace joinscope
