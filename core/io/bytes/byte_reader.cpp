#include "core/io/bytes/byte_reader.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <system_error>

#include "core/support/error.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {
namespace {

static_assert(std::endian::native == std::endian::little, "the readers assume little-endian");

constexpr std::size_t kReadAhead = std::size_t{1} << 16U;

class FileSource : public ByteSource {
 public:
  FileSource(const std::filesystem::path& file, Progress progress)
      : descriptor_(::open(file.c_str(), O_RDONLY | O_CLOEXEC)),
        stage_("Reading " + file.filename().string()),
        progress_(std::move(progress)) {
    if (descriptor_ < 0) fail();
    Transaction::note_input(file);
    struct stat status {};
    if (fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
  }
  ~FileSource() override { close(descriptor_); }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;

  [[nodiscard]] std::optional<std::uint64_t> size() const { return size_; }

  std::size_t read_some(std::span<char> out) override {
    constexpr std::size_t kBetweenReports = std::size_t{1} << 20U;
    if (done_ >= next_report_) {
      const auto total = static_cast<double>(size_.value_or(0));
      progress_.report(stage_, total > 0 ? static_cast<double>(done_) / total : 0);
      next_report_ = done_ + kBetweenReports;
    }
    ssize_t count = 0;
    while ((count = ::read(descriptor_, out.data(), std::min(out.size(), kBetweenReports))) < 0) {
      if (errno != EINTR) fail();
      progress_.check();
    }
    done_ += count;
    return count;
  }

 private:
  [[noreturn]] static void fail() {
    throw Error("it cannot be read: " + std::generic_category().message(errno));
  }

  int descriptor_;
  std::string stage_;
  Progress progress_;
  std::optional<std::uint64_t> size_;
  std::uint64_t done_ = 0;
  std::uint64_t next_report_ = 0;
};

class MemorySource : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : bytes_(bytes) {}

  std::size_t read_some(std::span<char> out) override {
    const std::size_t count = bytes_.copy(out.data(), out.size());
    bytes_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view bytes_;
};

class GzipSource : public ByteSource {
 public:
  explicit GzipSource(ByteReader compressed) : compressed_(std::move(compressed)) {
    constexpr int kGzipOnly = 16 + MAX_WBITS;
    if (inflateInit2(&stream_, kGzipOnly) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }
  GzipSource(const GzipSource&) = delete;
  GzipSource& operator=(const GzipSource&) = delete;

  std::size_t read_some(std::span<char> out) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(out.size(), 1U << 24U));
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = room;
    while (stream_.avail_out == room && !ended_) inflate_some();
    return room - stream_.avail_out;
  }

 private:
  void inflate_some() {
    const std::string_view input = compressed_.peek(kReadAhead);
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
    stream_.avail_in = static_cast<uInt>(input.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    compressed_.skip(input.size() - stream_.avail_in);
    if (status == Z_STREAM_END) {
      // bgzip and `cat a.gz b.gz` put several members in one file.
      ended_ = compressed_.peek(2) != "\x1f\x8b";
      inflateReset(&stream_);
    } else if (status == Z_BUF_ERROR) {
      throw Error("the gzip stream is cut short");
    } else if (status != Z_OK) {
      throw Error(fmt::format("the gzip stream is damaged ({})",
                              stream_.msg != nullptr ? stream_.msg : zError(status)));
    }
  }

  ByteReader compressed_;
  z_stream stream_{};
  bool ended_ = false;
};

[[noreturn]] void throw_cut_short(std::uint64_t position) {
  throw Error(fmt::format("it is cut short: it ends after {} bytes", position));
}

}  // namespace

ByteReader::ByteReader(std::unique_ptr<ByteSource> source, std::optional<std::uint64_t> size,
                       std::optional<std::uint64_t> most)
    : source_(std::move(source)), size_(size), most_(size ? size : most) {}

ByteReader ByteReader::open(const std::filesystem::path& file, const Progress& progress) {
  auto source = std::make_unique<FileSource>(file, progress);
  const auto size = source->size();
  return {std::move(source), size};
}

ByteReader ByteReader::of(std::string_view bytes) {
  return {std::make_unique<MemorySource>(bytes), bytes.size()};
}

ByteReader ByteReader::gunzip(ByteReader compressed) {
  std::optional<std::uint64_t> most;
  if (compressed.most_) most = *compressed.most_ * kMaxDeflateRatio;
  return {std::make_unique<GzipSource>(std::move(compressed)), std::nullopt, most};
}

std::string_view ByteReader::peek(std::size_t count) {
  while (buffer_.size() - used_ < count && !ended_) {
    buffer_.erase(0, used_);
    used_ = 0;
    const std::size_t held = buffer_.size();
    // No more than the source has, and one byte to learn that it has ended.
    const std::uint64_t left = most_ ? *most_ - std::min(*most_, position_ + held) + 1 : UINT64_MAX;
    buffer_.resize(held +
                   std::min<std::uint64_t>(std::clamp(count - held, kReadAhead, 16 * kReadAhead),
                                           std::max<std::uint64_t>(left, 256)));
    const std::size_t added = source_->read_some(std::span(buffer_).subspan(held));
    buffer_.resize(held + added);
    ended_ = added == 0;
  }
  return std::string_view(buffer_).substr(used_, count);
}

std::size_t ByteReader::read_up_to(std::span<char> out) {
  // Large reads go straight to their place.
  if (out.size() < kReadAhead) peek(out.size());
  std::size_t done = buffer_.copy(out.data(), out.size(), used_);
  used_ += done;
  while (done < out.size()) {
    const std::size_t added = source_->read_some(out.subspan(done));
    if (added == 0) break;
    done += added;
  }
  position_ += done;
  return done;
}

void ByteReader::read_exactly(std::span<char> out) {
  if (!out.empty() && read_up_to(out) < out.size()) throw_cut_short(position_);
}

void ByteReader::skip(std::uint64_t count) {
  while (count > 0) {
    const std::size_t step = peek(std::min<std::uint64_t>(count, kReadAhead)).size();
    if (step == 0) throw_cut_short(position_);
    used_ += step;
    position_ += step;
    count -= step;
  }
}

std::string ByteReader::text(std::size_t count) {
  expect(static_cast<double>(count), "its header");
  std::string result(count, '\0');
  read_exactly(result);
  return result;
}

std::optional<std::uint64_t> ByteReader::remaining() const {
  if (!size_) return std::nullopt;
  return *size_ - std::min(*size_, position_);
}

void ByteReader::expect(double bytes, std::string_view what) const {
  if (!most_) return;
  const std::uint64_t left = *most_ - std::min(*most_, position_);
  if (bytes <= static_cast<double>(left)) return;
  throw Error(fmt::format("it is cut short: {} would take {:.0f} bytes, and {}{} are left", what,
                          bytes, size_ ? "" : "at most ", left));
}

void ByteReader::expect_end() {
  if (!at_end()) {
    throw Error(
        fmt::format("it is longer than its header says: it should end after {} bytes", position_));
  }
}

}  // namespace joinscope
