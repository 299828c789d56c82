#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

// All that JoinScope asks of Linux and glibc beyond POSIX. A port rewrites platform.cpp, where each
// function may do nothing, or answer that it has nothing.

namespace joinscope::platform {

struct Allowance {
  std::size_t most = 0;
  std::size_t used = 0;
};

/// In bytes: the machine's, the control group's and the process's own, as far as they are known.
std::vector<Allowance> memory_limits();

/// The bytes of this process that are in memory.
struct Resident {
  std::size_t all = 0;
  /// Those of them that are pages of files.
  std::size_t mapped = 0;
};
Resident resident_bytes();
std::size_t peak_resident_bytes();

void prefer_huge_pages(void* block, std::size_t bytes);
void avoid_huge_pages(void* block, std::size_t bytes);
/// Takes the pages of a file's mapping out of this process. They come back when they are read.
void release_pages(void* mapping, std::size_t bytes);

/// Lets the calling thread, and the threads that it starts, give way to others from now on.
void lower_thread_priority();

/// Whether the folder's files take memory, and not room on a disk.
bool lies_in_memory(const std::filesystem::path& folder);

/// Hands the heap's free pages back to the system.
void release_free_heap();

/// The descriptor of a file for writing that has no name yet, or -1 where the folder allows none.
int open_unnamed_file(const std::filesystem::path& folder);

/// Gives a file from open_unnamed_file its name. If not, errno says why.
bool name_file(int descriptor, const std::filesystem::path& name);

/// Where installed data may lie, best first: beside the running program, then with the system.
std::vector<std::filesystem::path> data_folders();

}  // namespace joinscope::platform
