#include "core/support/platform.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

namespace joinscope::platform {
namespace {

/// The number after `key` in a file of "key number ..." lines.
std::optional<std::size_t> figure_in(const char* path, std::string_view key) {
  std::ifstream file(path);
  for (std::string word; file >> word; std::getline(file, word)) {
    if (std::size_t figure = 0; word == key && file >> figure) return figure;
  }
  return std::nullopt;
}

std::string link_to_descriptor(int descriptor) {
  return "/proc/self/fd/" + std::to_string(descriptor);
}

}  // namespace

std::vector<Allowance> memory_limits() {
  std::vector<Allowance> limits;
  if (const auto kib = figure_in("/proc/meminfo", "MemAvailable:")) limits.push_back({*kib * 1024});
  // A control group's cached files give way, so only the rest counts as used.
  if (std::size_t most = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> most) {
    limits.push_back({most, figure_in("/sys/fs/cgroup/memory.stat", "anon").value_or(0)});
  }
  // The first version of control groups keeps the same figures under other names.
  if (std::size_t most = 0; std::ifstream("/sys/fs/cgroup/memory/memory.limit_in_bytes") >> most) {
    limits.push_back(
        {most, figure_in("/sys/fs/cgroup/memory/memory.stat", "total_rss").value_or(0)});
  }
  if (rlimit own{}; getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
    limits.push_back({own.rlim_cur, figure_in("/proc/self/status", "VmSize:").value_or(0) * 1024});
  }
  return limits;
}

Resident resident_bytes() {
  std::size_t addressed = 0;
  Resident pages;
  std::ifstream("/proc/self/statm") >> addressed >> pages.all >> pages.mapped;
  const auto size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return {pages.all * size, pages.mapped * size};
}

std::size_t peak_resident_bytes() {
  return figure_in("/proc/self/status", "VmHWM:").value_or(0) * 1024;
}

void prefer_huge_pages(void* block, std::size_t bytes) {
  madvise(block, bytes, MADV_HUGEPAGE);
}

void avoid_huge_pages(void* block, std::size_t bytes) {
  madvise(block, bytes, MADV_NOHUGEPAGE);
}

void release_pages(void* mapping, std::size_t bytes) {
  madvise(mapping, bytes, MADV_DONTNEED);
}

void lower_thread_priority() {
  // On Linux this concerns one thread, and each further call would lower it again.
  [[maybe_unused]] thread_local const int niceness = nice(5);
}

bool lies_in_memory(const std::filesystem::path& folder) {
  struct statfs system {};
  return statfs(folder.c_str(), &system) == 0 &&
         (system.f_type == TMPFS_MAGIC || system.f_type == RAMFS_MAGIC);
}

void release_free_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

int open_unnamed_file(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0 || access(link_to_descriptor(descriptor).c_str(), F_OK) == 0)
    return descriptor;
  close(descriptor);
  return -1;
}

bool name_file(int descriptor, const std::filesystem::path& name) {
  return linkat(AT_FDCWD, link_to_descriptor(descriptor).c_str(), AT_FDCWD, name.c_str(),
                AT_SYMLINK_FOLLOW) == 0;
}

std::vector<std::filesystem::path> data_folders() {
  std::error_code unknown;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", unknown);
  if (unknown) return {"/usr/share"};
  return {program.parent_path().parent_path() / "share", "/usr/share"};
}

}  // namespace joinscope::platform
