#include "core/io/bytes/random_bytes.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {
namespace {

class FileBytes : public RandomBytes {
 public:
  explicit FileBytes(const std::filesystem::path& file)
      : descriptor_(::open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail();
    Transaction::note_input(file);
  }
  ~FileBytes() override { close(descriptor_); }
  FileBytes(const FileBytes&) = delete;
  FileBytes& operator=(const FileBytes&) = delete;

  [[nodiscard]] std::uint64_t size() const {
    const off_t end = lseek(descriptor_, 0, SEEK_END);
    if (end < 0) fail();
    return end;
  }

 private:
  [[noreturn]] static void fail() {
    throw Error("it cannot be read: " + std::generic_category().message(errno));
  }

  void fetch(std::uint64_t offset, std::span<char> out) override {
    while (!out.empty()) {
      const ssize_t count = pread(descriptor_, out.data(), out.size(), static_cast<off_t>(offset));
      if (count == 0) break;
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) fail();
      out = out.subspan(count);
      offset += count;
    }
    std::ranges::fill(out, '\0');
  }

  int descriptor_;
};

class HeldBytes : public RandomBytes {
 public:
  explicit HeldBytes(std::string bytes) : bytes_(std::move(bytes)) {}

 private:
  void fetch(std::uint64_t offset, std::span<char> out) override {
    std::ranges::fill(out.subspan(bytes_.copy(out.data(), out.size(), offset)), '\0');
  }

  std::string bytes_;
};

class SliceSource : public ByteSource {
 public:
  explicit SliceSource(Slice slice) : rest_(std::move(slice)) {}

  std::size_t read_some(std::span<char> out) override {
    const std::size_t count = std::min<std::uint64_t>(out.size(), rest_.size());
    rest_.read(0, out.first(count));
    rest_ = rest_.from(count);
    return count;
  }

 private:
  Slice rest_;
};

}  // namespace

void RandomBytes::read(std::uint64_t offset, std::span<char> out) {
  if (out.size() >= kPage) return fetch(offset, out);
  while (!out.empty()) {
    // Enough for a page of each column, where a matrix is stored by columns and read by rows.
    if (pages_.size() > 4096) pages_.clear();
    std::string& page = pages_[offset / kPage];
    if (page.empty()) {
      std::string fetched(kPage, '\0');
      fetch(offset / kPage * kPage, fetched);
      page = std::move(fetched);
    }
    const std::size_t count = page.copy(out.data(), out.size(), offset % kPage);
    out = out.subspan(count);
    offset += count;
  }
}

Slice Slice::of_file(const std::filesystem::path& file) {
  const auto bytes = std::make_shared<FileBytes>(file);
  return {bytes, 0, bytes->size()};
}

Slice Slice::of_text(std::string bytes) {
  const std::size_t size = bytes.size();
  return {std::make_shared<HeldBytes>(std::move(bytes)), 0, size};
}

Slice Slice::of_stream(ByteReader& in, const std::filesystem::path& file) {
  return in.remaining() ? of_file(file).from(in.position()) : of_rest(in);
}

Slice Slice::of_rest(ByteReader& in) {
  require_memory(static_cast<double>(in.remaining().value_or(0)), "unpacking it");
  std::string bytes;
  while (!in.at_end()) {
    const std::size_t held = bytes.size();
    require_memory(2.0 * static_cast<double>(held), "unpacking it");
    bytes.resize(std::max<std::size_t>(2 * held, 4096));
    bytes.resize(held + in.read_up_to(std::span(bytes).subspan(held)));
  }
  return of_text(std::move(bytes));
}

void Slice::check(std::uint64_t offset, std::uint64_t size) const {
  if (offset <= size_ && size <= size_ - offset) return;
  throw Error(fmt::format("it is cut short or damaged: {} bytes from byte {} lie outside {}", size,
                          offset, size_));
}

Slice Slice::part(std::uint64_t offset, std::uint64_t size) const {
  check(offset, size);
  return {bytes_, offset_ + offset, size};
}

void Slice::read(std::uint64_t offset, std::span<char> out) const {
  check(offset, out.size());
  if (!out.empty()) bytes_->read(offset_ + offset, out);
}

std::string Slice::text() const {
  require_memory(static_cast<double>(size_), "a part of it");
  std::string bytes(size_, '\0');
  read(0, bytes);
  return bytes;
}

ByteReader Slice::stream() const {
  return {std::make_unique<SliceSource>(*this), size_};
}

}  // namespace joinscope
