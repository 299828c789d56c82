#include "core/support/memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/support/error.hpp"
#include "core/support/memory_limit.hpp"
#include "core/support/platform.hpp"

namespace joinscope {

std::size_t available_memory() {
  std::size_t available = std::numeric_limits<std::size_t>::max();
  for (const auto [most, used] : platform::memory_limits()) {
    available = std::min(available, most - std::min(most, used));
  }
  const MemoryLimit* limit = MemoryLimit::current();
  return limit != nullptr ? std::min(available, limit->room()) : available;
}

void require_memory(double bytes, std::string_view what) {
  constexpr double kMebibyte = 1 << 20;
  if (bytes < 16 * kMebibyte) return;  // not worth asking the system
  const auto available = static_cast<double>(available_memory());
  if (bytes > available) {
    throw Error(fmt::format("{} needs {:.0f} MiB of memory, and {:.0f} MiB are available", what,
                            bytes / kMebibyte, available / kMebibyte));
  }
}

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const bool large = bytes >= 2 * kHugePage;
  void* block = nullptr;
  if (posix_memalign(&block, large ? kHugePage : 64, std::max<std::size_t>(bytes, 1)) != 0) {
    throw std::bad_alloc();
  }
  if (large) platform::prefer_huge_pages(block, bytes);
  return block;
}

}  // namespace joinscope
