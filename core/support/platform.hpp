#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

// All that JoinScope asks of Linux and glibc beyond POSIX. A port rewrites platform.cpp, where each
// function may do nothing, or answer that it has nothing.

namespace joinscope::platform {

struct MemoryLimit {
  std::size_t most = 0;
  std::size_t used = 0;
};

/// In bytes: the machine's, the control group's and the process's own, as far as they are known.
std::vector<MemoryLimit> memory_limits();

void prefer_huge_pages(void* block, std::size_t bytes);

/// Hands the heap's free pages back to the system.
void release_free_heap();

/// The descriptor of a file for writing that has no name yet, or -1 where the folder allows none.
int open_unnamed_file(const std::filesystem::path& folder);

/// Gives a file from open_unnamed_file its name. If not, errno says why.
bool name_file(int descriptor, const std::filesystem::path& name);

/// Where installed data may lie, best first: beside the running program, then with the system.
std::vector<std::filesystem::path> data_folders();

}  // namespace joinscope::platform
