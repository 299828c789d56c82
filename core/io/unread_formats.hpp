#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

/// Formats that are known and not read. Each function throws an Error that names the format and a
/// way to convert it, or returns if the file is none of them.
namespace joinscope {

void refuse_unread_format(std::string_view head, std::string_view extension);

/// By the names in a zip archive.
void refuse_unread_archive(std::span<const std::string> members);

/// By the names in a folder.
void refuse_unread_folder(const std::filesystem::path& folder);

}  // namespace joinscope
