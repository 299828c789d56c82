#pragma once

#include <filesystem>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Its mark follows the vectors, so that of a large file is looked up in `file`.
bool looks_like_usearch(ByteReader& in, const std::filesystem::path& file);

/// A dense index of USearch 2.10 or later, with its graph, keys, deletions and metric.
Contents read_usearch(Reading& reading);

}  // namespace joinscope
