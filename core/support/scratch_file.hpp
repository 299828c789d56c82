#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>

namespace joinscope {

/// A file without a name, which the system removes however the program ends. Threads may read and
/// write different parts at once. Every failure throws an Error that names the folder.
class ScratchFile {
 public:
  /// In scratch_folder(). `expected` bytes must fit there.
  explicit ScratchFile(std::size_t expected = 0);
  ~ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  void write(std::size_t offset, std::span<const std::byte> bytes) const;
  void read(std::size_t offset, std::span<std::byte> bytes) const;
  /// Maps these bytes for as long as it lives. `offset` is 0, or what claim() has returned.
  std::span<const std::byte> map(std::size_t offset, std::size_t size);
  /// Where `size` bytes may go that no other caller of this will write over.
  std::size_t claim(std::size_t size);

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path folder_;
  int descriptor_ = -1;
  std::atomic<std::size_t> claimed_{0};
};

/// The folder of the MemoryLimit if it names one, or else $TMPDIR or /var/tmp. A folder that lies
/// in memory is refused if it was named, and is else taken only where there is no other.
std::filesystem::path scratch_folder();

/// Throws Error unless so many more bytes fit in that folder.
inline void require_scratch(std::size_t bytes) {
  const ScratchFile trial(bytes);
}

/// Hands the mapped pages of all scratch files back to the system, which keeps their contents.
void release_mapped_pages();

/// What this process has moved through scratch files, without their mappings.
struct ScratchTraffic {
  std::uint64_t read = 0;
  std::uint64_t written = 0;
};
ScratchTraffic scratch_traffic();

}  // namespace joinscope
