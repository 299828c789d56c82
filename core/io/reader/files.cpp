#include "core/io/reader/files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/raw_formats.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// So that shard 10 comes after shard 9: each run of digits is preceded by its length.
std::string natural_key(const std::filesystem::path& file) {
  const std::string name = file.filename().string();
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
    if (end == at) {
      key += name[at++];
      continue;
    }
    at = std::min(name.find_first_not_of('0', at), end);
    key += fmt::format("{:03}{}", end - at, name.substr(at, end - at));
    at = end;
  }
  return key + '\0' + name;
}

}  // namespace

bool is_there(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

std::string extension_of(const std::filesystem::path& file) {
  const std::string last = lower_case(file.extension().string());
  return last == ".gz" ? lower_case(file.stem().extension().string()) : last;
}

ByteReader open_unpacked(const std::filesystem::path& file, const Progress& progress) {
  ByteReader in = ByteReader::open(file, progress);
  if (in.peek(32).starts_with("version https://git-lfs.")) {
    throw Error(
        "it is a Git LFS pointer, and the file itself was never downloaded. In its repository, "
        "run: git lfs install && git lfs pull");
  }
  // An fbin file of 559,903 rows starts with the same bytes.
  if (in.peek(3) != "\x1f\x8b\x08" || is_raw_as_named(in, extension_of(file))) return in;
  return ByteReader::gunzip(std::move(in));
}

std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code failure;
  for (const auto& entry : std::filesystem::directory_iterator(folder, failure)) {
    if (!entry.path().filename().string().starts_with('.')) entries.push_back(entry.path());
  }
  if (failure) throw Error("it cannot be read: " + failure.message());
  std::ranges::sort(entries, {}, natural_key);
  return entries;
}

}  // namespace joinscope
