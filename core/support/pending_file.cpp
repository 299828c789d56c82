#include "core/support/pending_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

#include "core/support/error.hpp"
#include "core/support/platform.hpp"

namespace joinscope {
namespace {

std::filesystem::path hidden_name_beside(const std::filesystem::path& file) {
  return file.parent_path() / fmt::format(".joinscope-{:08x}.part", std::random_device()());
}

}  // namespace

bool is_standard_output(const std::filesystem::path& path) {
  return path.empty() || path == "-" || path == "/dev/stdout";
}

void occupy_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // A new descriptor is the lowest one that is free.
    if (fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

PendingFile::PendingFile(const std::filesystem::path& path) : name_(path.string()) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (is_standard_output(path)) {
    name_ = "standard output";
    descriptor_ = dup(STDOUT_FILENO);
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    // Renaming would get round a read-only file, and would replace a link instead of its target.
    if (exists && access(path.c_str(), W_OK) != 0) fail();
    target_ = exists ? std::filesystem::canonical(path) : std::filesystem::absolute(path);
    open_temporary();
    if (exists && descriptor_ >= 0) fchmod(descriptor_, status.st_mode & 0777U);
  }
  if (descriptor_ < 0) fail();
}

void PendingFile::open_temporary() {
  temporary_ = hidden_name_beside(target_);
  // A file without a name leaves nothing behind when the process is killed.
  descriptor_ = platform::open_unnamed_file(target_.parent_path());
  if (descriptor_ >= 0) return;
  descriptor_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  temporary_exists_ = descriptor_ >= 0;
}

PendingFile::~PendingFile() {
  close(descriptor_);
  if (temporary_exists_) unlink(temporary_.c_str());
  if (!earlier_.empty()) unlink(earlier_.c_str());
}

void PendingFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(fmt::format("{} cannot be written: {}", name_, cause));
}

void PendingFile::finish(bool undoable) {
  if (target_.empty()) return;
  if (fsync(descriptor_) != 0) fail();
  if (!temporary_exists_ && !platform::name_file(descriptor_, temporary_)) fail();
  temporary_exists_ = true;
  if (!undoable || access(target_.c_str(), F_OK) != 0) return;
  earlier_ = hidden_name_beside(target_);
  if (link(target_.c_str(), earlier_.c_str()) == 0) return;
  // Some file systems have no hard links.
  std::error_code failure;
  std::filesystem::copy_file(target_, earlier_, failure);
  errno = failure.value();
  if (failure) fail();
}

void PendingFile::publish() {
  if (target_.empty()) return;
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_exists_ = false;
}

void PendingFile::undo() noexcept {
  if (target_.empty()) return;
  if (earlier_.empty()) {
    unlink(target_.c_str());
  } else {
    // If even this fails, the earlier file stays on the disk under its hidden name.
    rename(earlier_.c_str(), target_.c_str());
    earlier_.clear();
  }
}

}  // namespace joinscope
