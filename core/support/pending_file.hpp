#pragma once

#include <filesystem>
#include <string>

namespace joinscope {

/// The bytes of an output before they appear under its name. Until then, whatever has that name
/// stays intact, through a full disk or a kill too. Every failure throws an Error that names the
/// file.
class PendingFile {
 public:
  /// An empty path or "-" is standard output. That, pipes and devices are written as they go.
  explicit PendingFile(const std::filesystem::path& path);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  /// As it was typed.
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Empty where the bytes go straight to their place.
  [[nodiscard]] const std::filesystem::path& target() const { return target_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  /// With the cause that errno holds.
  [[noreturn]] void fail() const;

  /// Does all that can fail for lack of room. With `undoable`, it also keeps the earlier file.
  void finish(bool undoable = false);
  /// Puts it in the place of the earlier file.
  void publish();
  /// Puts the earlier file back, after an undoable finish().
  void undo() noexcept;

 private:
  void open_temporary();

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  bool temporary_exists_ = false;
  std::filesystem::path earlier_;
  int descriptor_ = -1;
};

bool is_standard_output(const std::filesystem::path& path);

/// A program calls this first. A standard stream that is closed would otherwise become the next
/// file that is opened, and its text would land there. Writing to such an output still fails.
void occupy_standard_streams();

}  // namespace joinscope
