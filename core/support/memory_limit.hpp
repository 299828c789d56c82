#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <thread>

#include "core/support/scratch_file.hpp"
#include "core/support/stages.hpp"

namespace joinscope {

/// Bounds the memory of the work that is started on this thread, while it lives. The work learns of
/// it through available_memory().
class MemoryLimit {
 public:
  static constexpr std::size_t kLeast = std::size_t{64} << 20U;

  enum class Use : std::uint8_t {
    kMemoryAlone,
    /// Rows that do not fit go to scratch files.
    kDisk,
    /// The same, beside other work in this process. What the process holds then says nothing, so
    /// the bound is on each thing that the work asks for.
    kDiskBesideOthers,
  };

  /// Without `bytes`, the bound is what the system has. Scratch files lie in `scratch` unless that
  /// is empty.
  MemoryLimit(std::optional<std::size_t> bytes, std::filesystem::path scratch, Use use);
  ~MemoryLimit();
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;

  /// Null where there is none.
  static const MemoryLimit* current();

  [[nodiscard]] const std::filesystem::path& scratch() const { return scratch_; }
  [[nodiscard]] bool was_given() const { return bytes_.has_value(); }
  /// Half of a limit that was given, or else available_memory().
  [[nodiscard]] std::size_t steady_room() const;
  /// What the work may still take.
  [[nodiscard]] std::size_t room() const;
  /// Whether rows of so many bytes, of which `held` are in memory, leave too little for a join.
  [[nodiscard]] bool calls_for_disk(std::size_t bytes, std::size_t held) const;
  /// The most that the work has held, if that was more than it may.
  [[nodiscard]] std::optional<std::size_t> excessive_peak() const;
  /// Since this was made.
  [[nodiscard]] ScratchTraffic traffic() const;
  [[nodiscard]] Stages& stages() const { return stages_; }

 private:
  const MemoryLimit* outer_;
  std::optional<std::size_t> bytes_;
  std::filesystem::path scratch_;
  Use use_;
  /// What a host such as Python held before, which is not counted.
  std::size_t foreign_ = 0;
  std::size_t peak_before_ = 0;
  ScratchTraffic traffic_before_ = scratch_traffic();
  mutable Stages stages_;
  std::jthread watcher_;
};

/// For sizes that must be the same when a killed run is taken up, which available_memory() is not.
std::size_t steady_memory();

/// The same as MemoryLimit::calls_for_disk(), and false where there is no limit.
bool calls_for_disk(std::size_t bytes, std::size_t held = 0);

/// Stages::run() of the current limit. Without one, or without a name, it only calls `compute`.
template <class Compute, class... Vectors>
void run_stage(const std::string& name, const Compute& compute, Vectors&... results) {
  const MemoryLimit* limit = MemoryLimit::current();
  if (limit == nullptr || name.empty()) return compute();
  limit->stages().run(name, compute, results...);
}

}  // namespace joinscope
