#include "core/project/file/pictures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "core/io/bytes/byte_reader.hpp"

namespace joinscope {
namespace {

bool starts_like_picture(std::string_view head) {
  constexpr std::array<std::string_view, 8> kMarks{"\x89PNG", "\xFF\xD8\xFF", "GIF8", "BM",
                                                   "P2",      "P3",           "P5",   "P6"};
  const bool is_webp = head.starts_with("RIFF") && head.ends_with("WEBP");
  return is_webp || std::ranges::any_of(kMarks, [&](auto mark) { return head.starts_with(mark); });
}

class PictureGatherer {
 public:
  explicit PictureGatherer(std::size_t most_bytes) : most_bytes_(most_bytes), room_(most_bytes) {}

  void add(const std::string& path, const PictureFiles* brought) {
    if (path.empty() || !seen_.insert(path).second) return;
    if (brought != nullptr && brought->contains(path)) {
      if (fits(brought->at(path).size())) keep(path, brought->at(path));
    } else if (!add_file(path) && unread_++ == 0) {
      first_unread_ = path;
    }
  }

  GatheredPictures finish() {
    if (unread_ > 0) {
      gathered_.warnings.push_back(
          fmt::format("the project lacks {} of the {} pictures, which cannot be read, such as {}",
                      unread_, seen_.size(), first_unread_));
    }
    if (past_limit_ > 0) {
      gathered_.warnings.push_back(fmt::format(
          "a project holds {} MiB of pictures, so it has only the paths of {} of the {}; "
          "thumbnails would take less",
          most_bytes_ >> 20U, past_limit_, seen_.size()));
    }
    return std::move(gathered_);
  }

 private:
  /// False if it is missing, unreadable or no picture.
  bool add_file(const std::string& path) {
    std::error_code failure;
    const std::uintmax_t size = std::filesystem::file_size(path, failure);
    if (failure) return false;
    if (!fits(size)) return true;
    try {
      ByteReader in = ByteReader::open(path);
      if (!starts_like_picture(in.peek(12))) return false;
      keep(path, in.text(size));
      return true;
    } catch (const Error&) {
      return false;
    }
  }

  bool fits(std::uintmax_t size) {
    if (size > room_) ++past_limit_;
    return size <= room_;
  }

  void keep(const std::string& path, std::string bytes) {
    room_ -= bytes.size();
    gathered_.files.emplace(path, std::move(bytes));
  }

  std::size_t most_bytes_;
  std::size_t room_;
  std::unordered_set<std::string_view> seen_;
  std::size_t past_limit_ = 0;
  std::size_t unread_ = 0;
  std::string first_unread_;
  GatheredPictures gathered_;
};

}  // namespace

GatheredPictures gather_pictures(const Catalog& catalog, std::size_t most_bytes,
                                 const Progress& progress) {
  PictureGatherer gatherer(most_bytes);
  for (const NamedSet& named : catalog.sets) {
    const std::vector<std::string> paths = named.set->image_paths().strings();
    const auto rows = static_cast<double>(paths.size());
    for (std::size_t row = 0; row < paths.size(); ++row) {
      if (row % 64 == 0) progress.report("Gathering pictures", static_cast<double>(row) / rows);
      gatherer.add(paths[row], named.set->info().pictures.get());
    }
  }
  return gatherer.finish();
}

}  // namespace joinscope
