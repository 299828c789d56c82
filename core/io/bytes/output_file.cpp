#include "core/io/bytes/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kWriteBehind = std::size_t{1} << 18U;

std::string link_to_descriptor(int descriptor) {
  return fmt::format("/proc/self/fd/{}", descriptor);
}

}  // namespace

OutputFile::OutputFile(const std::filesystem::path& path) : shown_name_(path.string()) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (path.empty() || path == "-" || path == "/dev/stdout") {
    shown_name_ = "standard output";
    descriptor_ = dup(STDOUT_FILENO);
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    // Renaming would get round a read-only file, and would replace a link instead of its target.
    if (exists && access(path.c_str(), W_OK) != 0) fail();
    target_ = exists ? std::filesystem::canonical(path) : std::filesystem::absolute(path);
    open_temporary();
    if (exists && descriptor_ >= 0) fchmod(descriptor_, status.st_mode & 0777U);
  }
  if (descriptor_ < 0) fail();
}

void OutputFile::open_temporary() {
  temporary_ =
      target_.parent_path() / fmt::format(".joinscope-{:08x}.part", std::random_device()());
  // A file without a name leaves nothing behind when the process is killed.
  descriptor_ = open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) {
    if (access(link_to_descriptor(descriptor_).c_str(), F_OK) == 0) return;
    close(descriptor_);
  }
  descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  temporary_exists_ = descriptor_ >= 0;
}

OutputFile::~OutputFile() {
  close(descriptor_);
  if (temporary_exists_) unlink(temporary_.c_str());
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(fmt::format("{} cannot be written: {}", shown_name_, cause));
}

void OutputFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OutputFile::flush() {
  write_through(pending_);
  pending_.clear();
}

void OutputFile::write(std::string_view bytes) {
  if (pending_.size() + bytes.size() > kWriteBehind) flush();
  if (bytes.size() > kWriteBehind) {
    write_through(bytes);
  } else {
    pending_.append(bytes);
  }
  position_ += bytes.size();
}

void OutputFile::seek(std::uint64_t position) {
  flush();
  if (lseek(descriptor_, static_cast<off_t>(position), SEEK_SET) < 0) fail();
  position_ = position;
}

void OutputFile::commit() {
  flush();
  if (target_.empty()) return;
  if (fsync(descriptor_) != 0) fail();
  if (!temporary_exists_ && linkat(AT_FDCWD, link_to_descriptor(descriptor_).c_str(), AT_FDCWD,
                                   temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    fail();
  }
  temporary_exists_ = true;
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_exists_ = false;
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace joinscope
