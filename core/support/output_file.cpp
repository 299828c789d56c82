#include "core/support/output_file.hpp"

#include <unistd.h>

#include <cerrno>

#include "core/support/transaction.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kWriteBehind = std::size_t{1} << 18U;

}  // namespace

void OutputFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(file_->descriptor(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) file_->fail();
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
  if (lseek(file_->descriptor(), static_cast<off_t>(position), SEEK_SET) < 0) file_->fail();
  position_ = position;
}

void OutputFile::commit() {
  flush();
  if (Transaction* transaction = Transaction::current()) return transaction->hold(std::move(file_));
  file_->finish();
  file_->publish();
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace joinscope
