#pragma once

#include <vector>

#include "core/vectors/fetch.hpp"
#include "core/vectors/kernels.hpp"

namespace joinscope {

/// One set for each Highway target that the CPU has, the fastest first.
std::vector<Kernels> highway_kernels();

/// Adds the kernels that need x86's intrinsics, as far as the CPU has them.
void add_x86_kernels(std::vector<Kernels>& all);

/// This thread's own, and valid until the next call.
float* room_for_floats(std::size_t count);

/// Which row a batch kernel fetches while it computes row `index`. At the end of the batch it is
/// the row itself, which costs nothing.
inline const std::byte* row_to_fetch(const std::byte* const* rows, std::size_t count,
                                     std::size_t index, std::size_t ahead) {
  return rows[index + ahead < count ? index + ahead : index];
}

/// Starts the first rows of a batch on their way, and returns how many: a few KiB in flight
/// keep the memory busy.
inline std::size_t fetch_first_rows(const std::byte* const* rows, std::size_t count,
                                    std::size_t row_bytes) {
  const std::size_t ahead = row_bytes > 1024 ? 2 : 8;
  for (std::size_t index = 0; index < ahead && index < count && count > 1; ++index) {
    fetch_row(rows[index], row_bytes);
  }
  return ahead;
}

}  // namespace joinscope
