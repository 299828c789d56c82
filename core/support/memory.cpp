#include "core/support/memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>

#include "core/support/error.hpp"

namespace joinscope {

std::size_t available_memory() {
  std::size_t available = std::numeric_limits<std::size_t>::max();
  std::ifstream meminfo("/proc/meminfo");
  std::string key;
  std::size_t amount = 0;
  while (meminfo >> key >> amount) {
    if (key == "MemAvailable:") available = amount * 1024;
    std::getline(meminfo, key);
  }
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> amount) available = std::min(available, amount);
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0) {
    available = std::min<std::size_t>(available, limit.rlim_cur);
  }
  return available;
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
  if (large) madvise(block, bytes, MADV_HUGEPAGE);
  return block;
}

}  // namespace joinscope
