#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace joinscope {

/// A file that appears whole or not at all. Until commit() returns, whatever had its name stays
/// intact, through a full disk or a kill too. Every failure throws an Error that names the file.
class OutputFile {
 public:
  /// An empty path or "-" is standard output. That, pipes and devices are written as they go.
  explicit OutputFile(const std::filesystem::path& path);
  /// Discards what was not committed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  [[nodiscard]] std::filesystem::path name() const { return shown_name_; }
  void write(std::string_view bytes);
  /// Where the next write goes. Only true files can seek.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  void seek(std::uint64_t position);
  void commit();

 private:
  void open_temporary();
  void write_through(std::string_view bytes);
  void flush();
  [[noreturn]] void fail() const;

  std::string shown_name_;
  /// Empty where the bytes go straight to their place.
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  bool temporary_exists_ = false;
  int descriptor_ = -1;
  std::string pending_;
  std::uint64_t position_ = 0;
};

/// A whole OutputFile at once.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace joinscope
