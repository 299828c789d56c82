// What keeps a command from losing a file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <vector>

#include "core/support/progress.hpp"

namespace joinscope {

class PendingFile;

/// A file as it was when it was read.
struct FileState {
  std::uint64_t inode = 0;
  std::int64_t bytes = 0;
  std::filesystem::file_time_type changed;
  /// It was read as a project, and so a save may replace it.
  bool is_project = false;

  bool operator==(const FileState&) const = default;
};

/// By their paths, with all links resolved.
using OpenedFiles = std::map<std::filesystem::path, FileState>;

/// A project was about to be saved over a file that has changed since it was read.
class ChangedOnDisk : public Error {
 public:
  using Error::Error;
};

/// While it lives, it records every file that this thread reads, and holds back every file that
/// this thread writes. It refuses an output that would replace an input or another output, and its
/// outputs land together or not at all. Pipes and devices are written as they go.
class Transaction {
 public:
  /// `opened` are files that were read earlier, and count as inputs too.
  explicit Transaction(OpenedFiles opened = {});
  /// Discards what has not landed.
  ~Transaction();
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  /// The innermost one on this thread, or null.
  static Transaction* current();

  /// Whoever opens a file for reading calls this. It does nothing outside a transaction.
  static void note_input(const std::filesystem::path& file, bool is_project = false);
  /// After land(), a project that was saved is among them, in its new state.
  [[nodiscard]] const OpenedFiles& opened() const { return opened_; }

  /// Announces an output, so that a bad path fails before the long work. An empty path or "-" is
  /// standard output.
  void expect(const std::filesystem::path& output);
  /// The same for a project, which may replace the project that was read. It waits until no other
  /// transaction is changing that file, so it should be called before the file is read. Unless
  /// told to `overwrite`, land() throws ChangedOnDisk if the file has changed all the same.
  void expect_project(const std::filesystem::path& output, const Progress& progress = {},
                      bool overwrite = false);
  /// Throws UsageError if an announced output would replace a file that has been read by now.
  void check() const;

  /// Takes a finished file, which appears with the others.
  void hold(std::unique_ptr<PendingFile> file);
  void land();

 private:
  void refuse_if_input(const std::filesystem::path& output) const;
  void lock(const std::filesystem::path& file, const Progress& progress);

  Transaction* outer_;
  OpenedFiles opened_;
  std::vector<std::filesystem::path> expected_;
  std::vector<std::unique_ptr<PendingFile>> held_;
  std::filesystem::path project_;
  bool overwrite_ = false;
  int lock_ = -1;
};

}  // namespace joinscope
