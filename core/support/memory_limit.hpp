#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <thread>

#include "core/support/scratch_file.hpp"

namespace joinscope {

/// Bounds the memory of the work that is started on this thread, while it lives. The work learns of
/// it through available_memory().
class MemoryLimit {
 public:
  static constexpr std::size_t kLeast = std::size_t{64} << 20U;

  /// Without `bytes`, the bound is what the system has. With `may_use_disk`, rows that do not fit
  /// go to scratch files, which lie in `scratch` unless that is empty.
  MemoryLimit(std::optional<std::size_t> bytes, std::filesystem::path scratch, bool may_use_disk);
  ~MemoryLimit();
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;

  /// Null where there is none.
  static const MemoryLimit* current();

  [[nodiscard]] const std::filesystem::path& scratch() const { return scratch_; }
  /// What the work may still take.
  [[nodiscard]] std::size_t room() const;
  /// Whether rows of so many bytes, of which `held` are in memory, leave too little for a join.
  [[nodiscard]] bool calls_for_disk(std::size_t bytes, std::size_t held) const;
  /// The most that the work has held, if that was more than it may.
  [[nodiscard]] std::optional<std::size_t> excessive_peak() const;
  /// Since this was made.
  [[nodiscard]] ScratchTraffic traffic() const;

 private:
  const MemoryLimit* outer_;
  std::optional<std::size_t> bytes_;
  std::filesystem::path scratch_;
  bool may_use_disk_;
  /// What a host such as Python held before, which is not counted.
  std::size_t foreign_ = 0;
  std::size_t peak_before_ = 0;
  ScratchTraffic traffic_before_ = scratch_traffic();
  std::jthread watcher_;
};

/// The same as MemoryLimit::calls_for_disk(), and false where there is no limit.
bool calls_for_disk(std::size_t bytes, std::size_t held = 0);

}  // namespace joinscope
