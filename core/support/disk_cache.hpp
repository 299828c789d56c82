#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace joinscope {

/// Keeps what was expensive to compute, under a key that names content and settings. It never
/// fails: a damaged entry is a miss, and one that cannot be written is not kept. Several
/// processes may share a folder.
class DiskCache {
 public:
  static constexpr std::uintmax_t kDefaultCap = std::uintmax_t{4} << 30U;

  /// Keeps nothing.
  DiskCache() = default;
  /// Past `cap` bytes, the entries that were used longest ago go.
  explicit DiskCache(std::filesystem::path folder, std::uintmax_t cap = kDefaultCap);

  /// `joinscope` in $XDG_CACHE_HOME, or in ~/.cache.
  static std::filesystem::path default_folder();

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  /// Cheap, as it does not check for damage.
  [[nodiscard]] bool contains(std::string_view key) const;
  [[nodiscard]] std::optional<std::vector<std::byte>> load(std::string_view key) const;
  void store(std::string_view key, std::span<const std::byte> payload) const;
  [[nodiscard]] std::uintmax_t bytes() const;
  void remove(std::string_view key) const;
  void remove_unused_since(std::filesystem::file_time_type time) const;
  /// Removes our entries, and no other file in the folder.
  void clear() const;

 private:
  std::filesystem::path folder_;
  std::uintmax_t cap_ = kDefaultCap;
};

}  // namespace joinscope
