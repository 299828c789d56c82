#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <map>

#include "core/io/bytes/text.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

class ZipMemberSource : public ByteSource {
 public:
  ZipMemberSource(zip_file_t* member, std::function<void(std::size_t)> count)
      : member_(member, zip_fclose), count_(std::move(count)) {}

  std::size_t read_some(std::span<char> out) override {
    const zip_int64_t count =
        zip_fread(member_.get(), out.data(), std::min<std::size_t>(out.size(), 1U << 22U));
    if (count < 0) {
      const bool checksum = zip_error_code_zip(zip_file_get_error(member_.get())) == ZIP_ER_CRC;
      throw Error(fmt::format("it is damaged: {}", checksum ? "its checksum is wrong"
                                                            : zip_file_strerror(member_.get())));
    }
    count_(count);
    return count;
  }

 private:
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member_;
  std::function<void(std::size_t)> count_;
};

}  // namespace

/// Stored members one after the other, so that they share one cache. Each starts on a page.
class ZipReader::Members : public RandomBytes {
 public:
  explicit Members(std::shared_ptr<zip> archive) : archive_(std::move(archive)) {}

  /// Returns where it starts.
  std::uint64_t add(const zip_stat_t& member) {
    indexes_.emplace(end_, member.index);
    return std::exchange(end_, end_ + (member.size / kPage + 1) * kPage);
  }

 private:
  void fetch(std::uint64_t offset, std::span<char> out) override {
    const auto& [start, index] = *std::prev(indexes_.upper_bound(offset));
    if (!open_ || index != open_index_) open_.reset(zip_fopen_index(archive_.get(), index, 0));
    open_index_ = index;
    const auto place = static_cast<zip_int64_t>(offset - start);
    const bool placed = open_ && zip_fseek(open_.get(), place, SEEK_SET) == 0;
    const zip_int64_t count = placed ? zip_fread(open_.get(), out.data(), out.size()) : -1;
    if (count < 0) throw Error("it is damaged: a file in the archive cannot be read");
    std::ranges::fill(out.subspan(count), '\0');
  }

  std::shared_ptr<zip> archive_;
  std::map<std::uint64_t, zip_uint64_t> indexes_;
  std::uint64_t end_ = 0;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> open_{nullptr, zip_fclose};
  zip_uint64_t open_index_ = 0;
};

ZipReader::ZipReader(const std::filesystem::path& file, Progress progress)
    : progress_(std::move(progress)), stage_("Reading " + file.filename().string()) {
  // For its message, where the file cannot be read at all.
  file_size_ = ByteReader::open(file).remaining().value_or(0);
  int code = 0;
  zip_t* archive = zip_open(file.c_str(), ZIP_RDONLY, &code);
  if (archive == nullptr) {
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    const std::string cause = zip_error_strerror(&error);
    zip_error_fini(&error);
    throw Error(fmt::format("it is damaged or cut short, as a zip archive ({})", cause));
  }
  archive_.reset(archive, zip_discard);
  zip_stat_t status;
  for (zip_uint64_t i = 0; zip_stat_index(archive, i, 0, &status) == 0; ++i) {
    unpacked_size_ += status.size;
  }
}

std::vector<std::string> ZipReader::names() const {
  std::vector<std::string> all;
  while (const char* name = zip_get_name(archive_.get(), all.size(), 0)) all.emplace_back(name);
  return all;
}

bool ZipReader::contains(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), 0) >= 0;
}

Slice ZipReader::slice(const std::string& name) {
  ByteReader in = open(name);
  zip_stat_t status;
  zip_stat(archive_.get(), name.c_str(), 0, &status);
  if (status.comp_method != ZIP_CM_STORE) return Slice::of_rest(in);
  if (!members_) members_ = std::make_shared<Members>(archive_);
  return {members_, members_->add(status), status.size};
}

ByteReader ZipReader::open(const std::string& name) {
  zip_stat_t status;
  if (zip_stat(archive_.get(), name.c_str(), 0, &status) != 0) {
    throw Error(fmt::format("it is damaged: {} is missing", quoted_text(name)));
  }
  const std::uint64_t ratio = status.comp_method == ZIP_CM_STORE ? 1 : kMaxDeflateRatio;
  if (status.comp_size > file_size_ || status.size > status.comp_size * ratio) {
    throw Error(
        fmt::format("it is damaged: {} claims more than the file holds", quoted_text(name)));
  }
  zip_file_t* member = zip_fopen(archive_.get(), name.c_str(), 0);
  if (member == nullptr) {
    throw Error(fmt::format("it is damaged: {} cannot be unpacked ({})", quoted_text(name),
                            zip_strerror(archive_.get())));
  }
  const auto count = [this](std::size_t bytes) {
    bytes_read_ += bytes;
    progress_.report(stage_, std::min(1.0, static_cast<double>(bytes_read_) /
                                               (static_cast<double>(unpacked_size_) + 1)));
  };
  return {std::make_unique<ZipMemberSource>(member, count), status.size};
}

}  // namespace joinscope
