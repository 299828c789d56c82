#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/io/bytes/byte_reader.hpp"

namespace joinscope {

/// False too where that cannot be told.
bool is_there(const std::filesystem::path& path);

/// In lower case, and the one before a final ".gz".
std::string extension_of(const std::filesystem::path& file);

/// The file's bytes, unpacked if it is gzipped. Throws Error for a Git LFS pointer.
ByteReader open_unpacked(const std::filesystem::path& file, const Progress& progress);

/// What a folder holds that is not hidden, in natural order: part_9 before part_10.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

}  // namespace joinscope
