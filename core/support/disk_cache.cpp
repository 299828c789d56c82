#include "core/support/disk_cache.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <fstream>

namespace joinscope {
namespace {

namespace fs = std::filesystem;

/// An entry is a checksum of key and payload, then the payload. A file that is still being
/// written has the same extension, so that the leftovers of a kill are trimmed like the rest.
constexpr std::string_view kEntryExtension = ".jscache";

std::uint64_t key_hash(std::string_view key) {
  return XXH3_64bits(key.data(), key.size());
}

std::uint64_t entry_checksum(std::string_view key, std::span<const std::byte> payload) {
  return XXH3_64bits_withSeed(payload.data(), payload.size(), key_hash(key));
}

fs::path entry_path(const fs::path& folder, std::string_view key) {
  return folder / fmt::format("{:016x}{}", key_hash(key), kEntryExtension);
}

struct CacheEntry {
  fs::path path;
  std::uintmax_t bytes;
  fs::file_time_type used;
};

/// The latest used first.
std::vector<CacheEntry> list_entries(const fs::path& folder) {
  std::vector<CacheEntry> entries;
  std::error_code failure;
  for (fs::directory_iterator file(folder, failure), end; file != end; file.increment(failure)) {
    if (file->path().extension() != kEntryExtension) continue;
    CacheEntry entry{file->path(), file->file_size(failure)};
    if (!failure) entry.used = file->last_write_time(failure);
    if (!failure) entries.push_back(std::move(entry));
  }
  std::ranges::sort(entries, std::greater{}, &CacheEntry::used);
  return entries;
}

void trim_entries(const fs::path& folder, std::uintmax_t cap) {
  std::uintmax_t total = 0;
  std::error_code ignored;
  for (const CacheEntry& entry : list_entries(folder)) {
    total += std::max<std::uintmax_t>(entry.bytes, 1);
    if (total > cap) fs::remove(entry.path, ignored);
  }
}

}  // namespace

DiskCache::DiskCache(fs::path folder, std::uintmax_t cap) : folder_(std::move(folder)), cap_(cap) {}

fs::path DiskCache::default_folder() {
  if (const char* base = std::getenv("XDG_CACHE_HOME"); base != nullptr && *base == '/') {
    return fs::path(base) / "joinscope";
  }
  const char* home = std::getenv("HOME");
  return home == nullptr || *home == '\0' ? fs::path() : fs::path(home) / ".cache" / "joinscope";
}

bool DiskCache::contains(std::string_view key) const {
  std::error_code ignored;
  return !folder_.empty() && fs::is_regular_file(entry_path(folder_, key), ignored);
}

std::optional<std::vector<std::byte>> DiskCache::load(std::string_view key) const {
  if (!contains(key)) return std::nullopt;
  const fs::path path = entry_path(folder_, key);
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::uint64_t checksum = 0;
  const std::streamoff size = file.tellg() - std::streamoff{sizeof checksum};
  if (!file || size < 0 || static_cast<std::uintmax_t>(size) > cap_) return std::nullopt;
  std::vector<std::byte> payload(static_cast<std::size_t>(size));
  file.seekg(0).read(reinterpret_cast<char*>(&checksum), sizeof checksum);
  file.read(reinterpret_cast<char*>(payload.data()), size);
  if (!file || checksum != entry_checksum(key, payload)) return std::nullopt;
  std::error_code ignored;
  fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
  return payload;
}

void DiskCache::store(std::string_view key, std::span<const std::byte> payload) const {
  if (folder_.empty() || payload.size() + sizeof(std::uint64_t) > cap_) return;
  static std::atomic<unsigned> serial{0};
  const fs::path draft =
      folder_ / fmt::format("draft-{}-{}{}", getpid(), serial++, kEntryExtension);
  std::error_code failure;
  fs::create_directories(folder_, failure);
  std::ofstream file(draft, std::ios::binary);
  const std::uint64_t checksum = entry_checksum(key, payload);
  file.write(reinterpret_cast<const char*>(&checksum), sizeof checksum);
  file.write(reinterpret_cast<const char*>(payload.data()), std::ssize(payload));
  file.close();
  fs::last_write_time(draft, fs::file_time_type::clock::now(), failure);
  if (file) fs::rename(draft, entry_path(folder_, key), failure);
  if (!file || failure) fs::remove(draft, failure);
  if (cap_ < UINTMAX_MAX) trim_entries(folder_, cap_);
}

std::uintmax_t DiskCache::bytes() const {
  std::uintmax_t total = 0;
  for (const CacheEntry& entry : list_entries(folder_)) total += entry.bytes;
  return total;
}

void DiskCache::remove(std::string_view key) const {
  std::error_code ignored;
  if (!folder_.empty()) fs::remove(entry_path(folder_, key), ignored);
}

void DiskCache::remove_unused_since(fs::file_time_type time) const {
  std::error_code ignored;
  for (const CacheEntry& entry : list_entries(folder_)) {
    if (entry.used < time) fs::remove(entry.path, ignored);
  }
}

void DiskCache::clear() const {
  trim_entries(folder_, 0);
}

}  // namespace joinscope
