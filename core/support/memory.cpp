#include "core/support/memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// The number after `key` in a file of "key number ..." lines.
std::optional<std::size_t> figure_in(const char* path, std::string_view key) {
  std::ifstream file(path);
  for (std::string word; file >> word; std::getline(file, word)) {
    if (std::size_t figure = 0; word == key && file >> figure) return figure;
  }
  return std::nullopt;
}

}  // namespace

std::size_t available_memory() {
  std::size_t available = std::numeric_limits<std::size_t>::max();
  const auto keep_within = [&](std::size_t limit, std::size_t used) {
    available = std::min(available, limit - std::min(limit, used));
  };
  if (const auto kib = figure_in("/proc/meminfo", "MemAvailable:")) available = *kib * 1024;
  // A control group's cached files give way, so only the rest counts as used.
  if (std::size_t limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit) {
    keep_within(limit, figure_in("/sys/fs/cgroup/memory.stat", "anon").value_or(0));
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    keep_within(limit.rlim_cur, figure_in("/proc/self/status", "VmSize:").value_or(0) * 1024);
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
