#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/io/bytes/byte_reader.hpp"
#include "core/io/bytes/random_bytes.hpp"
#include "core/support/output_file.hpp"

struct zip;

namespace joinscope {

inline constexpr std::string_view kZipMagic = "PK\x03\x04";

class ZipReader {
 public:
  explicit ZipReader(const std::filesystem::path& file, Progress progress = {});

  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool contains(const std::string& name) const;
  /// Must not outlive this. Its checksum is verified by ByteReader::expect_end().
  ByteReader open(const std::string& name);
  /// A member's bytes for reading in any order, without a look at its checksum.
  Slice slice(const std::string& name);

 private:
  class Members;

  std::shared_ptr<zip> archive_;
  std::shared_ptr<Members> members_;
  std::uint64_t file_size_ = 0;
  Progress progress_;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t unpacked_size_ = 0;
  std::string stage_;
};

/// One file in an archive: `head`, and then `body_size` bytes of `body`.
struct ZipEntry {
  std::string name;
  std::string head;
  std::uint64_t body_size = 0;
  /// Fills `out` from this offset in the body.
  std::function<void(std::uint64_t offset, std::span<char> out)> body;

  /// With bytes that stay where they are until the archive is written.
  static ZipEntry viewing(std::string name, std::string head, std::span<const std::byte> bytes);
};

/// Stores them uncompressed, each with a CRC-32, and commits the file.
void write_zip(OutputFile& file, std::span<const ZipEntry> entries, const Progress& progress = {});

}  // namespace joinscope
