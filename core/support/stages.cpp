#include "core/support/stages.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <chrono>

#include "core/support/error.hpp"
#include "core/support/scratch_file.hpp"

namespace joinscope {
namespace {

/// Stages that no run has taken up for so long are removed.
constexpr std::chrono::days kStagesKept{7};

/// It keeps nothing unless the folder is this user's alone, as the scratch folder may be shared.
DiskCache open_stage_folder() {
  const std::filesystem::path folder =
      scratch_folder() / fmt::format("joinscope-stages-{}", geteuid());
  mkdir(folder.c_str(), S_IRWXU);
  struct stat found {};
  if (lstat(folder.c_str(), &found) != 0 || !S_ISDIR(found.st_mode) || found.st_uid != geteuid() ||
      (found.st_mode & (S_IWGRP | S_IWOTH)) != 0)
    return {};
  DiskCache stages(folder, UINTMAX_MAX);
  stages.remove_unused_since(std::filesystem::file_time_type::clock::now() - kStagesKept);
  return stages;
}

}  // namespace

Stages::~Stages() {
  if (!folder_) return;
  for (const std::string& name : names_) folder_->remove(name);
  rmdir(folder_->folder().c_str());
}

void Stages::put(std::vector<std::byte>& payload, std::span<const std::byte> bytes) {
  const std::uint64_t size = bytes.size();
  for (const auto part : {std::as_bytes(std::span<const std::uint64_t>(&size, 1)), bytes})
    payload.insert(payload.end(), part.begin(), part.end());
}

std::span<const std::byte> Stages::next_bytes(std::span<const std::byte>& rest, std::size_t unit) {
  std::uint64_t size = 0;
  if (rest.size() >= sizeof size) std::memcpy(&size, rest.data(), sizeof size);
  if (rest.size() < sizeof size || size > rest.size() - sizeof size || size % unit != 0)
    throw Error("a stage of an earlier run cannot be read; it is removed, so run this again");
  const std::span<const std::byte> bytes = rest.subspan(sizeof size, size);
  rest = rest.subspan(sizeof size + size);
  return bytes;
}

std::optional<std::vector<std::byte>> Stages::load(const std::string& name) {
  if (!folder_) folder_ = open_stage_folder();
  // A stage that this run has done before is done again, and is no sign of an earlier run.
  if (std::ranges::count(names_, name) > 0) return std::nullopt;
  names_.push_back(name);
  return folder_->load(name);
}

void Stages::store(const std::string& name, std::span<const std::byte> payload) {
  // Another run may have ended, and taken the empty folder with it.
  if (folder_ && !std::filesystem::exists(folder_->folder())) folder_ = open_stage_folder();
  if (folder_) folder_->store(name, payload);
}

std::string digest_of(std::span<const std::byte> bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

}  // namespace joinscope
