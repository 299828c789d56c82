#include "core/support/memory_limit.hpp"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <limits>
#include <string>

#include "core/support/memory.hpp"

namespace joinscope {
namespace {

/// The program's own code, its libraries and its stacks.
constexpr std::size_t kProgramBytes = std::size_t{24} << 20U;

thread_local const MemoryLimit* current_memory_limit = nullptr;

struct ResidentBytes {
  /// Pages of files, and all others.
  std::size_t mapped = 0;
  std::size_t own = 0;
};

ResidentBytes resident_bytes() {
  std::size_t addressed = 0;
  std::size_t all = 0;
  std::size_t mapped = 0;
  std::ifstream("/proc/self/statm") >> addressed >> all >> mapped;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return {mapped * page, (all - std::min(all, mapped)) * page};
}

std::size_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  std::size_t kibibytes = 0;
  status >> kibibytes;
  return kibibytes << 10U;
}

/// Pages of rows that are read through their mapping count as resident until they are released.
void watch_mapped_pages(const std::stop_token& stop, std::size_t most) {
  for (std::size_t lasting = resident_bytes().mapped; !stop.stop_requested();) {
    if (resident_bytes().mapped > lasting + most) {
      release_mapped_pages();
      lasting = std::min(resident_bytes().mapped, lasting + most / 4);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace

MemoryLimit::MemoryLimit(std::optional<std::size_t> bytes, std::filesystem::path scratch,
                         bool may_use_disk)
    : outer_(current_memory_limit),
      bytes_(bytes),
      scratch_(std::move(scratch)),
      may_use_disk_(may_use_disk) {
  if (bytes) {
    const ResidentBytes held = resident_bytes();
    foreign_ = std::max(held.own + held.mapped, kProgramBytes) - kProgramBytes;
    peak_before_ = peak_resident_bytes();
    if (may_use_disk) watcher_ = std::jthread(watch_mapped_pages, *bytes / 32);
  }
  current_memory_limit = this;
}

MemoryLimit::~MemoryLimit() {
  current_memory_limit = outer_;
}

const MemoryLimit* MemoryLimit::current() {
  return current_memory_limit;
}

std::size_t MemoryLimit::room() const {
  if (!bytes_) return std::numeric_limits<std::size_t>::max();
  malloc_trim(0);
  const ResidentBytes held = resident_bytes();
  const std::size_t used = std::max(held.own + held.mapped, foreign_) - foreign_;
  // An eighth is kept for mapped pages and small things. It also lets a run that is over the limit
  // go on in small steps, after which it says that it was.
  const std::size_t spare = *bytes_ / 8;
  return std::max(*bytes_ - std::min(*bytes_, used + spare), spare);
}

bool MemoryLimit::calls_for_disk(std::size_t bytes, std::size_t held) const {
  constexpr std::size_t kNegligible = std::size_t{1} << 20U;
  // A join in memory peaks at 1.4 to 1.6 times its rows. A limit that was given is kept with a
  // margin, and without one only what cannot fit goes to disk.
  const std::size_t peak = bytes / 10 * (bytes_ ? 18 : 14);
  return may_use_disk_ && bytes > kNegligible && peak - std::min(peak, held) > available_memory();
}

std::optional<std::size_t> MemoryLimit::excessive_peak() const {
  const std::size_t peak = bytes_ ? peak_resident_bytes() : 0;
  if (peak <= peak_before_ || peak - foreign_ <= bytes_) return std::nullopt;
  return peak - foreign_;
}

ScratchTraffic MemoryLimit::traffic() const {
  const ScratchTraffic now = scratch_traffic();
  return {now.read - traffic_before_.read, now.written - traffic_before_.written};
}

bool calls_for_disk(std::size_t bytes, std::size_t held) {
  return current_memory_limit != nullptr && current_memory_limit->calls_for_disk(bytes, held);
}

}  // namespace joinscope
