#pragma once

#include <cstddef>

namespace joinscope {

/// Asks for a cache line ahead of its use. It goes to the second-level cache, which keeps many
/// more requests in flight than the first.
[[gnu::always_inline]] inline void fetch_line(const std::byte* address) {
  __builtin_prefetch(address, 0, 2);
}

[[gnu::always_inline]] inline void fetch_row(const std::byte* row, std::size_t bytes) {
  for (std::size_t offset = 0; offset < bytes; offset += 64) fetch_line(row + offset);
  fetch_line(row + bytes - 1);
}

}  // namespace joinscope
