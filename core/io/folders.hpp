#pragma once

#include <filesystem>
#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// The name of the format of a store's folder, or else "shards". Throws an Error that names a store
/// which is known and not read.
std::string_view folder_format(const std::filesystem::path& folder);

/// The files of one format in the folder `reading.path`, in natural order, as one set.
Contents read_shards(Reading& reading);

}  // namespace joinscope
