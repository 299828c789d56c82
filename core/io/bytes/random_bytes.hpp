#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>

#include "core/io/bytes/byte_reader.hpp"

namespace joinscope {

/// Bytes that can be read in any order. Small reads come from a cache of bounded size.
class RandomBytes {
 public:
  static constexpr std::size_t kPage = 4096;

  virtual ~RandomBytes() = default;
  void read(std::uint64_t offset, std::span<char> out);

 protected:
  /// Fills `out`, with zeros where the bytes end.
  virtual void fetch(std::uint64_t offset, std::span<char> out) = 0;

 private:
  std::unordered_map<std::uint64_t, std::string> pages_;
};

/// A stretch of untrusted bytes that stay in their file until they are needed. Reaching outside it
/// throws Error.
class Slice {
 public:
  Slice() = default;
  Slice(std::shared_ptr<RandomBytes> bytes, std::uint64_t offset, std::uint64_t size)
      : bytes_(std::move(bytes)), offset_(offset), size_(size) {}

  static Slice of_file(const std::filesystem::path& file);
  static Slice of_text(std::string bytes);
  /// The rest of `in`, in memory.
  static Slice of_rest(ByteReader& in);
  /// The rest of `in`, which was opened from `file`. A pipe or a gzip stream goes into memory.
  static Slice of_stream(ByteReader& in, const std::filesystem::path& file);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Slice part(std::uint64_t offset, std::uint64_t size) const;
  [[nodiscard]] Slice from(std::uint64_t offset) const { return part(offset, size_ - offset); }
  void read(std::uint64_t offset, std::span<char> out) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] ByteReader stream() const;

 private:
  void check(std::uint64_t offset, std::uint64_t size) const;

  std::shared_ptr<RandomBytes> bytes_;
  std::uint64_t offset_ = 0;
  std::uint64_t size_ = 0;
};

}  // namespace joinscope
