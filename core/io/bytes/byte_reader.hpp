#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/support/progress.hpp"

namespace joinscope {

/// Where a ByteReader's bytes come from.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Returns 0 only at the end.
  virtual std::size_t read_some(std::span<char> out) = 0;
};

/// A buffered stream of untrusted bytes. Reading past the end throws Error.
class ByteReader {
 public:
  /// `size` is exact. Without one, `most` may still bound it.
  ByteReader(std::unique_ptr<ByteSource> source, std::optional<std::uint64_t> size,
             std::optional<std::uint64_t> most = {});

  /// Reports its way through the file. Pipes work too.
  static ByteReader open(const std::filesystem::path& file, const Progress& progress = {});
  /// `bytes` must outlive the reader.
  static ByteReader of(std::string_view bytes);
  /// The contents of a gzip stream.
  static ByteReader gunzip(ByteReader compressed);

  /// The next `count` bytes, or all that are left. They stay valid until the next peek or read.
  std::string_view peek(std::size_t count);
  [[nodiscard]] bool at_end() { return peek(1).empty(); }
  /// Fills `out` unless the stream ends first; returns how much it read.
  std::size_t read_up_to(std::span<char> out);
  void skip(std::uint64_t count);
  std::string text(std::size_t count);

  template <class T>
  void read(std::span<T> out) {
    read_exactly({reinterpret_cast<char*>(out.data()), out.size_bytes()});
  }
  /// A little-endian number.
  template <class T>
  T get() {
    T value{};
    read(std::span<T>(&value, 1));
    return value;
  }

  [[nodiscard]] std::uint64_t position() const { return position_; }
  /// Unknown for pipes and gzip streams.
  [[nodiscard]] std::optional<std::uint64_t> remaining() const;
  /// Throws unless `bytes` more can follow. Call it before allocating by a size in a header.
  void expect(double bytes, std::string_view what) const;
  /// Throws if bytes are left. It also makes gzip and zip verify their checksums.
  void expect_end();

 private:
  void read_exactly(std::span<char> out);

  std::unique_ptr<ByteSource> source_;
  std::optional<std::uint64_t> size_;
  std::optional<std::uint64_t> most_;
  std::string buffer_;
  std::size_t used_ = 0;
  std::uint64_t position_ = 0;
  bool ended_ = false;
};

/// No deflate stream unpacks to more than this times its size.
inline constexpr std::uint64_t kMaxDeflateRatio = 1032;

}  // namespace joinscope
