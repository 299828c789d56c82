#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "core/support/pending_file.hpp"

namespace joinscope {

/// Writes a PendingFile through a buffer. What is not committed is discarded.
class OutputFile {
 public:
  /// An empty path or "-" is standard output.
  explicit OutputFile(const std::filesystem::path& path)
      : file_(std::make_unique<PendingFile>(path)) {}

  [[nodiscard]] std::filesystem::path name() const { return file_->name(); }
  void write(std::string_view bytes);
  /// Where the next write goes. Only true files can seek.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  void seek(std::uint64_t position);
  /// Ends the writing. The file appears now, or within a Transaction when that lands.
  void commit();

 private:
  void write_through(std::string_view bytes);
  void flush();

  std::unique_ptr<PendingFile> file_;
  std::string pending_;
  std::uint64_t position_ = 0;
};

/// A whole OutputFile at once.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace joinscope
