#include "core/support/scratch_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <map>
#include <mutex>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"
#include "core/support/memory_limit.hpp"
#include "core/support/platform.hpp"

namespace joinscope {
namespace {

struct ScratchAccount {
  std::atomic<std::uint64_t> read{0};
  std::atomic<std::uint64_t> written{0};
  std::mutex guard;
  std::multimap<const ScratchFile*, std::span<const std::byte>> mappings;
};

ScratchAccount& scratch_account() {
  static ScratchAccount account;
  return account;
}

void* start_of(std::span<const std::byte> mapping) {
  return const_cast<std::byte*>(mapping.data());
}

}  // namespace

std::filesystem::path scratch_folder() {
  const MemoryLimit* limit = MemoryLimit::current();
  if (limit != nullptr && !limit->scratch().empty()) {
    if (!platform::lies_in_memory(limit->scratch())) return limit->scratch();
    throw Error(
        fmt::format("{} lies in memory, so it saves none: give --scratch a folder on a disk",
                    limit->scratch().string()));
  }
  const char* named = std::getenv("TMPDIR");
  const std::filesystem::path usual = named != nullptr && *named != 0 ? named : "/tmp";
  const char* const other = "/var/tmp";
  return platform::lies_in_memory(usual) && !platform::lies_in_memory(other) &&
                 access(other, W_OK) == 0
             ? other
             : usual;
}

ScratchFile::ScratchFile(std::size_t expected) : folder_(scratch_folder()) {
  if (expected > 0 && platform::lies_in_memory(folder_)) {
    throw Error(
        fmt::format("{} lies in memory, and so does /var/tmp: give --scratch a folder on a disk",
                    folder_.string()));
  }
  std::error_code unknown;
  if (const auto room = std::filesystem::space(folder_, unknown).available;
      !unknown && room < expected) {
    throw Error(
        fmt::format("{} has {} MiB free, and {} MiB are needed: --scratch chooses another folder",
                    folder_.string(), room >> 20U, 1 + (expected >> 20U)));
  }
  std::string name = folder_ / "joinscope-XXXXXX";
  descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail();
  unlink(name.c_str());
}

ScratchFile::~ScratchFile() {
  const std::lock_guard lock(scratch_account().guard);
  while (const auto own = scratch_account().mappings.extract(this))
    munmap(start_of(own.mapped()), own.mapped().size());
  close(descriptor_);
}

void ScratchFile::fail() const {
  throw Error(fmt::format("a scratch file in {} failed: {}; --scratch chooses another folder",
                          folder_.string(), std::generic_category().message(errno)));
}

void ScratchFile::write(std::size_t offset, std::span<const std::byte> bytes) const {
  scratch_account().written += bytes.size();
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) fail();
    done += std::max<ssize_t>(count, 0);
  }
}

void ScratchFile::read(std::size_t offset, std::span<std::byte> bytes) const {
  scratch_account().read += bytes.size();
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count == 0) errno = EIO;
    if (count <= 0 && errno != EINTR) fail();
    done += std::max<ssize_t>(count, 0);
  }
}

std::size_t ScratchFile::claim(std::size_t size) {
  constexpr std::size_t kLargestPage = 65536;
  return claimed_.fetch_add(round_up(size, kLargestPage));
}

std::span<const std::byte> ScratchFile::map(std::size_t offset, std::size_t size) {
  if (size == 0) return {};
  void* start = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor_, static_cast<off_t>(offset));
  if (start == MAP_FAILED) {
    throw Error(
        fmt::format("rows on disk need {} MiB of addresses in memory, which is more than "
                    "this process may have",
                    size >> 20U));
  }
  // One row that is looked at would otherwise bring megabytes with it.
  platform::avoid_huge_pages(start, size);
  const std::span mapped(static_cast<const std::byte*>(start), size);
  const std::lock_guard lock(scratch_account().guard);
  return scratch_account().mappings.emplace(this, mapped)->second;
}

void release_mapped_pages() {
  const std::lock_guard lock(scratch_account().guard);
  for (const auto& [file, mapping] : scratch_account().mappings)
    platform::release_pages(start_of(mapping), mapping.size());
}

ScratchTraffic scratch_traffic() {
  return {scratch_account().read, scratch_account().written};
}

}  // namespace joinscope
