#include "core/support/memory_limit.hpp"

#include <algorithm>
#include <chrono>
#include <limits>

#include "core/support/memory.hpp"
#include "core/support/platform.hpp"

namespace joinscope {
namespace {

/// The program's own code, its libraries and its stacks.
constexpr std::size_t kProgramBytes = std::size_t{24} << 20U;

thread_local const MemoryLimit* current_memory_limit = nullptr;

/// Pages of rows that are read through their mapping count as resident until they are released.
void watch_mapped_pages(const std::stop_token& stop, std::size_t most) {
  for (std::size_t lasting = platform::resident_bytes().mapped; !stop.stop_requested();) {
    if (platform::resident_bytes().mapped > lasting + most) {
      release_mapped_pages();
      lasting = std::min(platform::resident_bytes().mapped, lasting + most / 4);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace

MemoryLimit::MemoryLimit(std::optional<std::size_t> bytes, std::filesystem::path scratch, Use use)
    : outer_(current_memory_limit), bytes_(bytes), scratch_(std::move(scratch)), use_(use) {
  if (bytes) {
    foreign_ = std::max(platform::resident_bytes().all, kProgramBytes) - kProgramBytes;
    peak_before_ = platform::peak_resident_bytes();
    if (use != Use::kMemoryAlone) watcher_ = std::jthread(watch_mapped_pages, *bytes / 32);
  }
  current_memory_limit = this;
}

MemoryLimit::~MemoryLimit() {
  current_memory_limit = outer_;
}

const MemoryLimit* MemoryLimit::current() {
  return current_memory_limit;
}

std::size_t MemoryLimit::steady_room() const {
  return bytes_ ? *bytes_ / 2 : available_memory();
}

std::size_t MemoryLimit::room() const {
  if (!bytes_) return std::numeric_limits<std::size_t>::max();
  if (use_ == Use::kDiskBesideOthers) return *bytes_;
  platform::release_free_heap();
  const std::size_t used = std::max(platform::resident_bytes().all, foreign_) - foreign_;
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
  return use_ != Use::kMemoryAlone && bytes > kNegligible &&
         peak - std::min(peak, held) > available_memory();
}

std::optional<std::size_t> MemoryLimit::excessive_peak() const {
  const std::size_t peak = bytes_ ? platform::peak_resident_bytes() : 0;
  if (peak <= peak_before_ || peak - foreign_ <= bytes_) return std::nullopt;
  return peak - foreign_;
}

ScratchTraffic MemoryLimit::traffic() const {
  const ScratchTraffic now = scratch_traffic();
  return {now.read - traffic_before_.read, now.written - traffic_before_.written};
}

std::size_t steady_memory() {
  return current_memory_limit != nullptr ? current_memory_limit->steady_room() : available_memory();
}

bool calls_for_disk(std::size_t bytes, std::size_t held) {
  return current_memory_limit != nullptr && current_memory_limit->calls_for_disk(bytes, held);
}

}  // namespace joinscope
